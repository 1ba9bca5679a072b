-- The tables of TPC-H's specification, from the files of tpchgen-cli. Each of their lines ends in a
-- delimiter, which cut leaves out.
CREATE SCHEMA tpch;

CREATE TABLE tpch.region (
    r_regionkey integer PRIMARY KEY, r_name char(25), r_comment varchar(152));
\copy tpch.region FROM PROGRAM 'cut -d "|" -f -3 region.tbl' (DELIMITER '|')

CREATE TABLE tpch.nation (
    n_nationkey integer PRIMARY KEY, n_name char(25), n_regionkey integer, n_comment varchar(152));
\copy tpch.nation FROM PROGRAM 'cut -d "|" -f -4 nation.tbl' (DELIMITER '|')

CREATE TABLE tpch.part (
    p_partkey integer PRIMARY KEY, p_name varchar(55), p_mfgr char(25), p_brand char(10), p_type
    varchar(25), p_size integer, p_container char(10), p_retailprice numeric(15, 2), p_comment
    varchar(23));
\copy tpch.part FROM PROGRAM 'cut -d "|" -f -9 part.tbl' (DELIMITER '|')

CREATE TABLE tpch.supplier (
    s_suppkey integer PRIMARY KEY, s_name char(25), s_address varchar(40), s_nationkey integer,
    s_phone char(15), s_acctbal numeric(15, 2), s_comment varchar(101));
\copy tpch.supplier FROM PROGRAM 'cut -d "|" -f -7 supplier.tbl' (DELIMITER '|')

CREATE TABLE tpch.partsupp (
    ps_partkey integer, ps_suppkey integer, ps_availqty integer, ps_supplycost numeric(15, 2),
    ps_comment varchar(199), PRIMARY KEY (ps_partkey, ps_suppkey));
\copy tpch.partsupp FROM PROGRAM 'cut -d "|" -f -5 partsupp.tbl' (DELIMITER '|')

CREATE TABLE tpch.customer (
    c_custkey integer PRIMARY KEY, c_name varchar(25), c_address varchar(40), c_nationkey integer,
    c_phone char(15), c_acctbal numeric(15, 2), c_mktsegment char(10), c_comment varchar(117));
\copy tpch.customer FROM PROGRAM 'cut -d "|" -f -8 customer.tbl' (DELIMITER '|')

CREATE TABLE tpch.orders (
    o_orderkey bigint PRIMARY KEY, o_custkey integer, o_orderstatus char(1), o_totalprice
    numeric(15, 2), o_orderdate date, o_orderpriority char(15), o_clerk char(15), o_shippriority
    integer, o_comment varchar(79));
\copy tpch.orders FROM PROGRAM 'cut -d "|" -f -9 orders.tbl' (DELIMITER '|')

CREATE TABLE tpch.lineitem (
    l_orderkey bigint, l_partkey integer, l_suppkey integer, l_linenumber integer, l_quantity
    numeric(15, 2), l_extendedprice numeric(15, 2), l_discount numeric(15, 2), l_tax numeric(15, 2),
    l_returnflag char(1), l_linestatus char(1), l_shipdate date, l_commitdate date, l_receiptdate
    date, l_shipinstruct char(25), l_shipmode char(10), l_comment varchar(44), PRIMARY KEY
    (l_orderkey, l_linenumber));
\copy tpch.lineitem FROM PROGRAM 'cut -d "|" -f -16 lineitem.tbl' (DELIMITER '|')
