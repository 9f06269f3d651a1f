# Factors, equations and residues. The values are those of PARI/GP.
p := factor(x^4 - 1);  # => (x-1)*(x+1)*(x^2+1)
nops(p), op(1, p), type(p, `*`), nops(2*subs(x = y, p));  # => 3, x-1, true, 4
subs(x = 2, p), coeff(p, x, 4), degree(p, x), expand(p*x), p mod 2;  # => 15, 1, 4, x^5-x, x^4+1
evalb(p = x^4 - 1), evalb(p = (x^2 + 1)*(x + 1)*(x - 1)), nops({p, factor(x^4 - 1)});  # => false, true, 1
factor(2*x + 2), factor(12), factor([x^2 - y^2, a[1]^2 - 1]);  # => 2*x+2, 12, [(x-y)*(x+y), (a[1]-1)*(a[1]+1)]
q := factor((2 - 2*x^2)/(3*x^2 + 6*x)): numer(q), denom(q);  # => -2*(x-1)*(x+1), 3*x*(x+2)
factors(2*x^4 - 4*x^2 + 2), factors(6), irreduc(x^4 + 1), irreduc(x^4 + 4);
# => [2, [[x-1, 2], [x+1, 2]]], [6, []], true, false
factor(x^2 - 2, sqrt(2));  # error: not supported
nops(factor(x^2 - 2*sqrt(2)*x + 2));  # error: not supported

f := convert((x + 3)/((x - 1)^2*(x + 2)), parfrac, x);  # => -1/(9*(x-1))+4/(3*(x-1)^2)+1/(9*(x+2))
[seq(eval(t, x = 3), t in f)];  # => [-1/18, 1/3, 1/45]
resultant(y^2 - 2, (x - y)^2 - 3, y), discrim(x^3 - 2*x + 7, x), rem(x^5, 2*x^2 + 1, x);  # => x^4-10*x^2+1, -1291, 1/4*x

# ---
solve(2*x^3 - 3*x^2 - 11*x + 6 = 0, x);  # => -2, 1/2, 3
solve((x - 1)^2*(x + 2)), solve(x^2 - 2*x + 1);  # => -2, 1, 1, 1, 1
solve(x^2 = x + 1), solve(x^2 + 1);  # => 1/2*sqrt(5)+1/2, 1/2-1/2*sqrt(5), I, -I
solve(x^2 = a^2, x), solve(c[1]^2 = 4), [solve(1 = 2, x)];  # => a, -a, 2, -2, []
solve({u + v = 7, u*v = 12}, {u, v});  # => {u = 4, v = 3}, {u = 3, v = 4}
solve([u + v = 3, u - v = 1], [v, u]), [solve({u = 1, u = 2}, u)];  # => [[v = 1, u = 2]], []
solve({c[1] + c[2] = 1});  # => {c[1] = 1-c[2], c[2] = c[2]}
solve(sin(x) = x, x);  # error: not supported
fsolve(x^3 - x^2 - x - 1, x), fsolve(x^2 = 2), fsolve(x^2 = 2, x = 0..2);  # => 1.839286755, -1.414213562, 1.414213562, 1.414213562
[fsolve(x^2 + 1)], evalf(solve(x^5 - x - 1)[1], 15);  # => [], 1.16730397826142
fsolve(x^3 - x - 1, x, complex), evalf(sqrt(-2), 5);
# => 1.324717957, -0.6623589786-0.5622795121*I, -0.6623589786+0.5622795121*I, 1.4142*I
fsolve(cos(x) = x);  # error: not supported

# ---
(5*x^2 + x/2 + 7) mod 3, mods(5*x^2 + 4, 3), mods(5, 3);  # => 2*x^2+2*x+1, 1-x^2, -1
s := series(1/(1 - 3*t*x), x, 4) mod 5;  # => 1+3*t*x+4*t^2*x^2+2*t^3*x^3+O(x^4)
coeff(2*s, x, 2), series(1/(1 - 3*x/t), x, 3) mod 5;  # => 8*t^2, 1+3/t*x+4/t^2*x^2+O(x^3)
M := Matrix([[1, x], [2, 3]]): LinearAlgebra[Determinant](M), LinearAlgebra[MatrixInverse](Matrix([[1, 2], [3, 4]]));
# => 3-2*x, [[-2, 1], [3/2, -1/2]]
linalg[det]([[0.5, 1], [1, 3]]), linalg[det]([[series(exp(x), x, 3), 1], [1, 1]]);  # => 0.5, x+1/2*x^2+O(x^3)
convert(649/200, confrac);  # => [3, 4, 12, 4]
