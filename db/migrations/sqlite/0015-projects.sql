CREATE TABLE `folder_files` (
	`folder_id` text NOT NULL,
	`file_id` text NOT NULL,
	`position` integer NOT NULL,
	PRIMARY KEY(`folder_id`, `file_id`),
	FOREIGN KEY (`folder_id`) REFERENCES `folders`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`file_id`) REFERENCES `files`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `folder_files_by_file` ON `folder_files` (`file_id`);
ALTER TABLE `folders` ADD `settings` text;
ALTER TABLE `folders` ADD `model` text;
