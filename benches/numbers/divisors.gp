print(sum(k = 1, 10^6, #divisors(k)));
quit
