SELECT a.p_partkey AS part, a.p_type AS type, a.p_retailprice AS price, p_brand, p_size, p_container,
       b.p_partkey AS other, b.p_mfgr AS other_maker, b.p_retailprice AS other_price
FROM tpch.part a JOIN tpch.part b USING (p_brand, p_size, p_container)
WHERE p_size <= 30
