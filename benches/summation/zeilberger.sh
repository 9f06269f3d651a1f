#!/bin/sh
# Prints the order of the recurrence that Maxima finds for the sum of a term over k.
echo "load(zeilberger)\$ MAX_ORD: 8\$ length(Zeilberger($1, k, n)[1][2]) - 1;" | maxima --very-quiet | tail -1 | tr -d ' '
