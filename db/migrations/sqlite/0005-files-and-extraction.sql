CREATE TABLE `files` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`number` integer NOT NULL,
	`whole` integer NOT NULL,
	`size` integer NOT NULL,
	`hash` text NOT NULL,
	`kind` text NOT NULL,
	`media_type` text NOT NULL,
	`tokens` integer NOT NULL,
	`passages` integer NOT NULL,
	`indexed` integer NOT NULL,
	`embedded` integer NOT NULL,
	`embedded_with` text,
	`dimensions` integer,
	`created_at` integer NOT NULL,
	`name` text NOT NULL,
	`details` text NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `files_by_recency` ON `files` (`user_id`,`created_at`);
CREATE INDEX `files_by_hash` ON `files` (`hash`);
CREATE UNIQUE INDEX `files_by_number` ON `files` (`number`);
CREATE TABLE `file_chunks` (
	`file_id` text NOT NULL,
	`form` text NOT NULL,
	`position` integer NOT NULL,
	`data` blob NOT NULL,
	PRIMARY KEY(`file_id`, `form`, `position`),
	FOREIGN KEY (`file_id`) REFERENCES `files`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE TABLE `passages` (
	`id` integer PRIMARY KEY NOT NULL,
	`file_id` text NOT NULL,
	`body` text NOT NULL,
	FOREIGN KEY (`file_id`) REFERENCES `files`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `passages_by_file` ON `passages` (`file_id`);
CREATE TABLE `passage_vectors` (
	`id` integer PRIMARY KEY NOT NULL,
	`model` text NOT NULL,
	`dimensions` integer NOT NULL,
	`hash` text NOT NULL,
	`vector` blob NOT NULL,
	FOREIGN KEY (`id`) REFERENCES `passages`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `passage_vectors_by_hash` ON `passage_vectors` (`hash`);
CREATE TABLE `message_vectors` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`model` text NOT NULL,
	`dimensions` integer NOT NULL,
	`vector` blob NOT NULL,
	FOREIGN KEY (`id`) REFERENCES `messages`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `message_vectors_by_user` ON `message_vectors` (`user_id`,`id`);
CREATE TABLE `conversation_files` (
	`conversation_id` text NOT NULL,
	`file_id` text NOT NULL,
	PRIMARY KEY(`conversation_id`, `file_id`),
	FOREIGN KEY (`conversation_id`) REFERENCES `conversations`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`file_id`) REFERENCES `files`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `conversation_files_by_file` ON `conversation_files` (`file_id`);
CREATE TABLE `collections` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`job_id` text,
	`created_at` integer NOT NULL,
	`name` text NOT NULL,
	`error` text,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `collections_by_user` ON `collections` (`user_id`);
CREATE TABLE `collection_files` (
	`collection_id` text NOT NULL,
	`file_id` text NOT NULL,
	`replaced` integer NOT NULL,
	PRIMARY KEY(`collection_id`, `file_id`),
	FOREIGN KEY (`collection_id`) REFERENCES `collections`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`file_id`) REFERENCES `files`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `collection_files_by_file` ON `collection_files` (`file_id`);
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
