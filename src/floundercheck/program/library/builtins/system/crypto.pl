% library(crypto), as far as SWI-Prolog and Scryer agree. In Scryer a curve is a plain term, and may be partial.

:- grounds hex_bytes/2, crypto_n_random_bytes/2, crypto_name_curve/2.
:: crypto_data_hash(ground, ground, _).
:: crypto_curve_order(Curve, Order), gives(part(Order, Curve)).
:: crypto_curve_generator(Curve, Point), gives(part(Point, Curve)).
:: crypto_curve_scalar_mult(Curve, Scalar, Point, Product), gives(part(Product, Curve-Scalar-Point)).
