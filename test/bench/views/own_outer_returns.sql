SELECT o_orderkey, o_custkey, o_orderdate, o_orderpriority, o_clerk,
       l_linenumber, l_partkey, l_linestatus, l_shipmode
FROM tpch.orders LEFT JOIN tpch.lineitem ON l_orderkey = o_orderkey AND l_returnflag = 'R'
WHERE o_orderdate >= date '1994-07-01' AND o_orderdate < date '1996-01-01'
