-- Tiny tables with TPC-H's columns. Most values are ones that the queries ask for.

-- A number from 1 to `most`, the same on every run.
CREATE FUNCTION draw(row_key bigint, salt text, most integer) RETURNS integer IMMUTABLE
RETURN ('x' || left(md5(row_key || salt), 7))::bit(28)::integer % most + 1;

CREATE FUNCTION pick(row_key bigint, VARIADIC choices text[]) RETURNS text IMMUTABLE
RETURN choices[draw(row_key, choices[1], cardinality(choices))];

CREATE TABLE region (r_regionkey, r_name, r_comment) AS
SELECT n::integer, name::char(25), 'none'::varchar(152)
FROM unnest('{AMERICA, ASIA, EUROPE, MIDDLE EAST}'::text[]) WITH ORDINALITY r (name, n);

CREATE TABLE nation (n_nationkey, n_name, n_regionkey, n_comment) AS
SELECT n::integer, name::char(25), region, 'none'::varchar(152)
FROM unnest('{BRAZIL, CANADA, INDIA, JAPAN, FRANCE, GERMANY, SAUDI ARABIA}'::text[],
            '{1, 1, 2, 2, 3, 3, 4}'::integer[]) WITH ORDINALITY r (name, region, n);

CREATE TABLE supplier (s_suppkey, s_name, s_address, s_nationkey, s_phone, s_acctbal, s_comment) AS
SELECT n, ('Supplier#' || n)::char(25), ('Street ' || n % 9)::varchar(40), n % 7 + 1,
       ('10-' || n)::char(15), (draw(n, 'balance', 5) * 100)::numeric(15, 2),
       pick(n, 'quick', 'slow', 'even', 'Customer has Complaints')::varchar(101)
FROM generate_series(1, 28) n;

CREATE TABLE customer (c_custkey, c_name, c_address, c_nationkey, c_phone, c_acctbal, c_mktsegment,
                       c_comment) AS
SELECT n, ('Customer#' || n)::varchar(25), ('Road ' || n % 11)::varchar(40), n % 7 + 1,
       (pick(n, '13', '31', '23', '10') || '-' || n)::char(15),
       (draw(n, 'balance', 9) * 100 - 200)::numeric(15, 2),
       pick(n, 'BUILDING', 'MACHINERY')::char(10), pick(n, 'bold', 'final')::varchar(117)
FROM generate_series(1, 60) n;

CREATE TABLE part (p_partkey, p_name, p_mfgr, p_brand, p_type, p_size, p_container, p_retailprice,
                   p_comment) AS
SELECT n, pick(n, 'forest green', 'lime green', 'forest red')::varchar(55),
       ('Manufacturer#' || n % 3)::char(25),
       pick(n, 'Brand#12', 'Brand#23', 'Brand#34', 'Brand#45')::char(10),
       pick(n, 'ECONOMY ANODIZED STEEL', 'PROMO PLATED BRASS', 'MEDIUM POLISHED BRASS')::varchar(25),
       pick(n, '15', '3', '9')::integer, pick(n, 'MED BOX', 'SM BOX', 'LG BOX')::char(10),
       (900 + n)::numeric(15, 2), 'none'::varchar(23)
FROM generate_series(1, 40) n;

CREATE TABLE partsupp (ps_partkey, ps_suppkey, ps_availqty, ps_supplycost, ps_comment) AS
SELECT part, (part + offer * 5) % 28 + 1, draw(part, 'stock' || offer, 9) * 50,
       draw(part, 'cost' || offer, 4)::numeric(15, 2), 'none'::varchar(199)
FROM generate_series(1, 40) part, generate_series(1, 4) offer;

CREATE TABLE orders (o_orderkey, o_custkey, o_orderstatus, o_totalprice, o_orderdate,
                     o_orderpriority, o_clerk, o_shippriority, o_comment) AS
SELECT n::bigint, draw(n, 'customer', 45), pick(n, 'F', 'O')::char(1),
       (draw(n, 'price', 20) * 1000)::numeric(15, 2), date '1993-06-01' + draw(n, 'day', 1200),
       pick(n, '1-URGENT', '2-HIGH', '5-LOW')::char(15), ('Clerk#' || n % 5)::char(15), 0,
       pick(n, 'plain', 'regular', 'special late requests')::varchar(79)
FROM generate_series(1, 400) n;

CREATE TABLE lineitem (l_orderkey, l_partkey, l_suppkey, l_linenumber, l_quantity, l_extendedprice,
                       l_discount, l_tax, l_returnflag, l_linestatus, l_shipdate, l_commitdate,
                       l_receiptdate, l_shipinstruct, l_shipmode, l_comment) AS
SELECT o_orderkey, part, (part + draw(n, 'offer', 4) * 5) % 28 + 1, line,
       pick(n, '1', '10', '20', '50', '70')::numeric(15, 2), 1000::numeric(15, 2),
       pick(n, '0.06', '0')::numeric(15, 2), 0.02::numeric(15, 2), pick(n, 'R', 'A', 'N')::char(1),
       o_orderstatus, shipped, o_orderdate + draw(n, 'commit', 180),
       shipped + draw(n, 'receipt', 30), pick(n, 'DELIVER IN PERSON', 'NONE')::char(25),
       pick(n, 'MAIL', 'SHIP', 'AIR')::char(10), 'none'::varchar(44)
FROM orders, generate_series(1, draw(o_orderkey, 'lines', 7)) line,
     LATERAL (SELECT o_orderkey * 8 + line) key (n), draw(n, 'part', 40) part,
     LATERAL (SELECT o_orderdate + draw(n, 'ship', 120)) day (shipped);

CREATE INDEX ON lineitem (l_orderkey);
CREATE INDEX ON lineitem (l_partkey);
ANALYZE region, nation, supplier, customer, part, partsupp, orders, lineitem;
