ALTER TABLE `messages` ADD `left_at` integer;
