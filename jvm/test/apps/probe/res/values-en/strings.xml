<resources>
    <string name="greeting">from the English split</string>
</resources>
