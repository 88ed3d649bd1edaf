"""The methods that ours is compared with: resource levelling and a constraint programme."""
