print(sum(k = 1, 3*10^6, eulerphi(k)));
quit
