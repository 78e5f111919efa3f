ALTER TABLE `tasks` ADD `conversation_id` text;
CREATE INDEX `tasks_by_conversation` ON `tasks` (`conversation_id`,`status`,`id`);
