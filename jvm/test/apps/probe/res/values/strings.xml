<resources>
    <string name="greeting">from the base</string>
</resources>
