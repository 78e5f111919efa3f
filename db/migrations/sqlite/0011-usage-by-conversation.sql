ALTER TABLE `usage_records` ADD `cached_input_tokens` integer DEFAULT 0 NOT NULL;
ALTER TABLE `usage_records` ADD `conversation_id` text;
CREATE INDEX `usage_by_conversation` ON `usage_records` (`conversation_id`);
UPDATE `usage_records` SET `conversation_id` = (SELECT `conversation_id` FROM `runs` WHERE `runs`.`id` = substr(`usage_records`.`id`, 1, instr(`usage_records`.`id`, ' ') - 1));
