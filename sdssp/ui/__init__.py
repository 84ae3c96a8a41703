"""The widgets of each page, in a folder of its own."""
