% ECLiPSe's arithmetic functions. It evaluates any other compound term by calling a predicate of that name.

:- evaluable (+)/1-2, (-)/1-2, (*)/2, (/)/2, (//)/2, (^)/2, (**)/2, (>>)/2, (<<)/2, (/\)/2, (\/)/2, (\)/1,
    (mod)/2, (rem)/2, (div)/2, (xor)/2, gcd/2, lcm/2, min/1-2, max/1-2, sum/1, abs/1, sgn/1, sign/1, eval/1,
    floor/1, ceiling/1, round/1, truncate/1, fix/1, integer/1, float/1, rational/1, rationalize/1, breal/1,
    numerator/1, denominator/1, sqrt/1, exp/1, ln/1, log/1, sin/1, cos/1, tan/1, asin/1, acos/1, atan/1-2,
    getbit/2, setbit/2, clrbit/2, random/1.
