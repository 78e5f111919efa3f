CREATE TABLE `queued_messages` (
	`id` text PRIMARY KEY NOT NULL,
	`conversation_id` text NOT NULL,
	`state` text NOT NULL,
	`position` integer NOT NULL,
	`turn` text NOT NULL,
	`error` text,
	`created_at` integer NOT NULL,
	FOREIGN KEY (`conversation_id`) REFERENCES `conversations`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `queued_by_conversation` ON `queued_messages` (`conversation_id`,`position`);
ALTER TABLE `messages` ADD `rating` text;
ALTER TABLE `messages` ADD `edited` integer DEFAULT false NOT NULL;
ALTER TABLE `usage_records` ADD `rating` text;
