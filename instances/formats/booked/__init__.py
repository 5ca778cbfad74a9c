"""What a booking states beyond its stops: its date, its times, its party and its limits."""
