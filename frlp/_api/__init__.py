"""The public functions: each opens its input, checks it, and hands the work down."""
