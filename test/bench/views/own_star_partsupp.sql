SELECT ps_partkey, ps_suppkey, ps_availqty, p_brand, p_type, p_size, s_name, s_nationkey, s_acctbal
FROM tpch.partsupp
JOIN tpch.part ON p_partkey = ps_partkey
JOIN tpch.supplier ON s_suppkey = ps_suppkey
