print(sum(k = 1, 3*10^6, sigma(k)));
quit
