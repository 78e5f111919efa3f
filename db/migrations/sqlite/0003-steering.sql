CREATE TABLE `record_chunks` (
	`scope` text NOT NULL,
	`hash` text NOT NULL,
	`run_id` text NOT NULL,
	`value` text NOT NULL,
	PRIMARY KEY(`scope`, `hash`),
	FOREIGN KEY (`run_id`) REFERENCES `runs`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `record_chunks_by_run` ON `record_chunks` (`run_id`);
CREATE TABLE `documents` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`kind` text NOT NULL,
	`name_key` text NOT NULL,
	`version` integer NOT NULL,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL,
	`body` text NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE UNIQUE INDEX `documents_by_name` ON `documents` (`user_id`,`workspace_id`,`kind`,`name_key`);
CREATE TABLE `document_versions` (
	`document_id` text NOT NULL,
	`version` integer NOT NULL,
	`created_at` integer NOT NULL,
	`body` text NOT NULL,
	PRIMARY KEY(`document_id`, `version`),
	FOREIGN KEY (`document_id`) REFERENCES `documents`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE TABLE `seeds` (
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`key` text NOT NULL,
	PRIMARY KEY(`user_id`, `workspace_id`, `key`),
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE TABLE `preferences` (
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`value` text NOT NULL,
	PRIMARY KEY(`user_id`, `workspace_id`),
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE TABLE `facts` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`created_at` integer NOT NULL,
	`text` text NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `facts_by_user` ON `facts` (`user_id`);
ALTER TABLE `conversations` ADD `settings` text;
ALTER TABLE `conversations` ADD `summary_job_id` text;
ALTER TABLE `messages` ADD `summary` text;
CREATE INDEX `messages_with_summary` ON `messages` (`conversation_id`,`depth`) WHERE summary is not null;
ALTER TABLE `runs` ADD `requests` text;
