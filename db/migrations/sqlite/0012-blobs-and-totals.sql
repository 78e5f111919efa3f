CREATE TABLE `blobs` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`whole` integer NOT NULL,
	`created_at` integer NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `blobs_by_user` ON `blobs` (`user_id`);
CREATE TABLE `blob_chunks` (
	`blob_id` text NOT NULL,
	`position` integer NOT NULL,
	`data` blob NOT NULL,
	PRIMARY KEY(`blob_id`, `position`),
	FOREIGN KEY (`blob_id`) REFERENCES `blobs`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE TABLE `blob_links` (
	`blob_id` text NOT NULL,
	`conversation_id` text,
	`run_id` text,
	`task_id` text,
	FOREIGN KEY (`blob_id`) REFERENCES `blobs`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`conversation_id`) REFERENCES `conversations`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`run_id`) REFERENCES `runs`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `blob_links_by_blob` ON `blob_links` (`blob_id`);
CREATE UNIQUE INDEX `blob_links_by_conversation` ON `blob_links` (`conversation_id`,`blob_id`);
CREATE UNIQUE INDEX `blob_links_by_run` ON `blob_links` (`run_id`,`blob_id`);
CREATE UNIQUE INDEX `blob_links_by_task` ON `blob_links` (`task_id`,`blob_id`);
CREATE TABLE `usage_totals` (
	`month` text NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`tokens` integer NOT NULL,
	`cost` integer NOT NULL,
	PRIMARY KEY(`month`, `user_id`, `workspace_id`)
);

ALTER TABLE `conversations` ADD `busy_since` integer;
ALTER TABLE `extractions` ADD `busy_since` integer;
INSERT INTO `usage_totals` SELECT substr(`day`, 1, 7), coalesce(`user_id`, ''), `workspace_id`, sum(`input_tokens`) + sum(`output_tokens`), cast(min(total(`cost`), 9007199254740991) AS integer) FROM `usage_records` GROUP BY 1, 2, 3;
