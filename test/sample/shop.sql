-- An invented wholesaler, whose view of its sales has two faults. docs/tutorial.md finds them.

CREATE TABLE customers (customer_id integer PRIMARY KEY, customer text, zip text, city text);
CREATE TABLE products (product_id integer PRIMARY KEY, product text, price numeric(6, 2));
CREATE TABLE couriers (zip text, courier text);
CREATE TABLE orders (
    order_id    integer PRIMARY KEY,
    customer_id integer REFERENCES customers,
    product_id  integer REFERENCES products,
    quantity    integer
);

INSERT INTO customers
SELECT n, ('{Alder,Birch,Cedar,Elm,Hazel,Larch,Linden,Maple,Oak,Rowan,Willow,Yew}'::text[])[1 + n % 12]
          || ' ' || ('{Bakery,Bistro,Cafe,Deli,Hotel,Inn,Market}'::text[])[1 + n % 7],
       (4010 + n % 14 * 35)::text,
       ('{Ashby,Brook,Calder,Dunmore,Eastwick,Fairford,Glenholm,Harwell,Ivybank,Kelder}'::text[])[1 + n % 14 % 10]
FROM generate_series(1, 84) n;

INSERT INTO products
SELECT n, product, 2.5 + n * 7 % 11 * 0.75
FROM unnest('{flour,sugar,butter,coffee,tea,cocoa,honey,rice,olive oil,salt,yeast,almonds}'::text[])
     WITH ORDINALITY listed (product, n);

INSERT INTO couriers
SELECT (4010 + n * 35)::text, ('{Swift,Heron,Otter}'::text[])[1 + n % 3] FROM generate_series(0, 13) n;

-- A hash stands in for chance, so that every server gets the same rows.
INSERT INTO orders
SELECT 1000 + n, 1 + get_byte(noise, 0) % 80, 1 + get_byte(noise, 1) % 12, 1 + get_byte(noise, 2) % 9
FROM generate_series(1, 600) n, sha256(int4send(n)) noise;

-- A zip code has changed its courier, and the old row has stayed.
INSERT INTO couriers VALUES ('4115', 'Falcon');
-- A typing error.
UPDATE customers SET city = 'Fairfrod' WHERE customer_id = 19;

CREATE VIEW sales AS
SELECT order_id, quantity, product_id, product, price, customer_id, customer, zip, city, courier
FROM orders
JOIN products USING (product_id)
JOIN customers USING (customer_id)
JOIN couriers USING (zip);

ANALYZE customers, products, couriers, orders;
