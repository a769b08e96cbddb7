-- The sheets of access reviews are one more part of dopusk.items.
UPDATE dopusk.head SET versions = versions || '{"reviews": 0}';
