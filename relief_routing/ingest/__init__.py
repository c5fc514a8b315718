"""The world to arrays: places from tables, travel times from roads."""
