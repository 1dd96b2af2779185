//! The fast algorithms against the textbook ones, on both sides of each size threshold.
