"""Test an aligner against brute force on small cases, and shrink each failure."""
