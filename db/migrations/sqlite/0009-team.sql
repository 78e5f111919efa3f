CREATE TABLE `invitations` (
	`id` text PRIMARY KEY NOT NULL,
	`token_hash` text NOT NULL,
	`workspace_id` text NOT NULL,
	`user_id` text,
	`email` text,
	`role` text NOT NULL,
	`created_at` integer NOT NULL,
	`expires_at` integer NOT NULL,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE UNIQUE INDEX `invitations_tokenHash_unique` ON `invitations` (`token_hash`);
CREATE TABLE `usage_records` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text,
	`workspace_id` text NOT NULL,
	`key_id` text,
	`end_user` text,
	`day` text NOT NULL,
	`model` text NOT NULL,
	`purpose` text NOT NULL,
	`input_tokens` integer NOT NULL,
	`output_tokens` integer NOT NULL,
	`estimated` integer NOT NULL,
	`cost` integer,
	`first_token_ms` integer,
	`failed` integer NOT NULL
);

CREATE INDEX `usage_by_user` ON `usage_records` (`user_id`,`day`);
CREATE INDEX `usage_by_workspace` ON `usage_records` (`workspace_id`,`day`);
CREATE INDEX `usage_by_day` ON `usage_records` (`day`);
CREATE TABLE `audit_events` (
	`id` text PRIMARY KEY NOT NULL,
	`created_at` integer NOT NULL,
	`user_id` text,
	`workspace_id` text,
	`key_id` text,
	`action` text NOT NULL,
	`target` text,
	`detail` text
);

CREATE INDEX `audit_by_time` ON `audit_events` (`created_at`);
CREATE INDEX `audit_by_user` ON `audit_events` (`user_id`,`created_at`);
ALTER TABLE `users` ADD `disabled` integer DEFAULT false NOT NULL;
ALTER TABLE `users` ADD `budget` text;
ALTER TABLE `users` ADD `retention_days` integer;
ALTER TABLE `users` ADD `address_unverified` integer DEFAULT false NOT NULL;
ALTER TABLE `workspaces` ADD `policy` text;
ALTER TABLE `workspaces` ADD `budget` text;
ALTER TABLE `api_keys` ADD `workspace_id` text;
ALTER TABLE `documents` ADD `shared` integer DEFAULT false NOT NULL;
CREATE INDEX `documents_shared` ON `documents` (`workspace_id`,`shared`,`kind`);
ALTER TABLE `http_tools` ADD `shared` integer DEFAULT false NOT NULL;
ALTER TABLE `collections` ADD `shared` integer DEFAULT false NOT NULL;
