"""The methods around β."""
