CREATE TABLE `search_packs` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`lowest` integer NOT NULL,
	`highest` integer NOT NULL,
	`stale_mark` text,
	`entry_ids` blob NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `search_packs_by_user` ON `search_packs` (`user_id`,`highest`,`lowest`,`id`);
CREATE TABLE `search_buckets` (
	`pack_id` text NOT NULL,
	`bucket` integer NOT NULL,
	`postings` blob NOT NULL,
	PRIMARY KEY(`pack_id`, `bucket`),
	FOREIGN KEY (`pack_id`) REFERENCES `search_packs`(`id`) ON UPDATE no action ON DELETE cascade
);

ALTER TABLE `search_entries` ADD `pack_id` text;
