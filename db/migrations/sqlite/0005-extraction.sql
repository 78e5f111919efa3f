CREATE TABLE `files` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`size` integer NOT NULL,
	`media_type` text NOT NULL,
	`created_at` integer NOT NULL,
	`name` text NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `files_by_recency` ON `files` (`user_id`,`created_at`);
CREATE TABLE `file_chunks` (
	`file_id` text NOT NULL,
	`position` integer NOT NULL,
	`data` blob NOT NULL,
	PRIMARY KEY(`file_id`, `position`),
	FOREIGN KEY (`file_id`) REFERENCES `files`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE TABLE `extractions` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`model` text NOT NULL,
	`job_id` text,
	`total` integer NOT NULL,
	`succeeded` integer NOT NULL,
	`failed` integer NOT NULL,
	`created_at` integer NOT NULL,
	`label` text NOT NULL,
	`tally` text NOT NULL,
	`error` text,
	`spec` text NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `extractions_by_recency` ON `extractions` (`user_id`,`created_at`);
CREATE TABLE `extraction_rows` (
	`extraction_id` text NOT NULL,
	`number` integer NOT NULL,
	`status` text NOT NULL,
	`run_id` text,
	`progress` integer,
	`input` text NOT NULL,
	`result` text,
	PRIMARY KEY(`extraction_id`, `number`),
	FOREIGN KEY (`extraction_id`) REFERENCES `extractions`(`id`) ON UPDATE no action ON DELETE cascade
);

ALTER TABLE `runs` ADD `extraction_id` text;
CREATE INDEX `runs_by_extraction` ON `runs` (`extraction_id`);
