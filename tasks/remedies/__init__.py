"""The changes that would make a failing dam pass: the options, their trials, and the stage that sizes and ranks
them."""
