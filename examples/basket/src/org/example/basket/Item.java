package org.example.basket;

/** One thing to buy. */
final class Item {
    final long id;
    final String name;
    final String amount;
    final boolean isBought;

    Item(long id, String name, String amount, boolean isBought) {
        this.id = id;
        this.name = name;
        this.amount = amount;
        this.isBought = isBought;
    }
}
