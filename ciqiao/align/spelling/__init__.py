"""What two terms' characters and sounds say of them."""
