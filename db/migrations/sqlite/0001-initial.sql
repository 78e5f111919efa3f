CREATE TABLE `installation` (
	`name` text PRIMARY KEY NOT NULL,
	`value` text NOT NULL
);

CREATE TABLE `providers` (
	`id` text PRIMARY KEY NOT NULL,
	`preset` text NOT NULL,
	`base_url` text NOT NULL,
	`credentials` text NOT NULL,
	`default_model` text,
	`context_size` integer,
	`created_at` integer NOT NULL
);

CREATE TABLE `users` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`email` text NOT NULL,
	`email_verified` integer NOT NULL,
	`image` text,
	`role` text NOT NULL,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL
);

CREATE UNIQUE INDEX `users_email_unique` ON `users` (`email`);
CREATE TABLE `workspaces` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`slug` text NOT NULL,
	`created_at` integer NOT NULL
);

CREATE UNIQUE INDEX `workspaces_slug_unique` ON `workspaces` (`slug`);
CREATE TABLE `members` (
	`id` text PRIMARY KEY NOT NULL,
	`workspace_id` text NOT NULL,
	`user_id` text NOT NULL,
	`role` text NOT NULL,
	`created_at` integer NOT NULL,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE UNIQUE INDEX `members_by_user` ON `members` (`user_id`,`workspace_id`);
CREATE TABLE `sessions` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`token` text NOT NULL,
	`expires_at` integer NOT NULL,
	`ip_address` text,
	`user_agent` text,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE UNIQUE INDEX `sessions_token_unique` ON `sessions` (`token`);
CREATE INDEX `sessions_by_user` ON `sessions` (`user_id`);
CREATE TABLE `accounts` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`account_id` text NOT NULL,
	`provider_id` text NOT NULL,
	`access_token` text,
	`refresh_token` text,
	`id_token` text,
	`access_token_expires_at` integer,
	`refresh_token_expires_at` integer,
	`scope` text,
	`password` text,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `accounts_by_user` ON `accounts` (`user_id`);
CREATE TABLE `verifications` (
	`id` text PRIMARY KEY NOT NULL,
	`identifier` text NOT NULL,
	`value` text NOT NULL,
	`expires_at` integer NOT NULL,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL
);

CREATE INDEX `verifications_by_identifier` ON `verifications` (`identifier`);
CREATE TABLE `api_keys` (
	`id` text PRIMARY KEY NOT NULL,
	`reference_id` text NOT NULL,
	`config_id` text NOT NULL,
	`name` text,
	`start` text,
	`prefix` text,
	`key` text NOT NULL,
	`enabled` integer,
	`refill_interval` integer,
	`refill_amount` integer,
	`last_refill_at` integer,
	`rate_limit_enabled` integer,
	`rate_limit_time_window` integer,
	`rate_limit_max` integer,
	`request_count` integer,
	`remaining` integer,
	`last_request` integer,
	`expires_at` integer,
	`permissions` text,
	`metadata` text,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL,
	FOREIGN KEY (`reference_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE UNIQUE INDEX `api_keys_key_unique` ON `api_keys` (`key`);
CREATE INDEX `api_keys_by_user` ON `api_keys` (`reference_id`);
CREATE TABLE `folders` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`name` text NOT NULL,
	`created_at` integer NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `folders_by_user` ON `folders` (`user_id`);
CREATE TABLE `conversations` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`title` text NOT NULL,
	`title_source` text NOT NULL,
	`model` text,
	`leaf_id` text,
	`comparing` integer DEFAULT false NOT NULL,
	`pinned` integer DEFAULT false NOT NULL,
	`archived` integer DEFAULT false NOT NULL,
	`folder_id` text,
	`origin` text,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL,
	`changed_at` integer NOT NULL,
	`deleted_at` integer,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`folder_id`) REFERENCES `folders`(`id`) ON UPDATE no action ON DELETE set null
);

CREATE INDEX `conversations_by_recency` ON `conversations` (`user_id`,`workspace_id`,`archived`,`updated_at`,`id`);
CREATE INDEX `conversations_by_pin` ON `conversations` (`user_id`,`workspace_id`,`archived`,`pinned`,`updated_at`,`id`);
CREATE INDEX `conversations_by_folder` ON `conversations` (`folder_id`,`user_id`,`workspace_id`,`archived`,`updated_at`,`id`);
CREATE UNIQUE INDEX `conversations_by_origin` ON `conversations` (`origin`,`user_id`,`workspace_id`);
CREATE INDEX `conversations_by_change` ON `conversations` (`user_id`,`changed_at`);
CREATE INDEX `conversations_by_deletion` ON `conversations` (`deleted_at`) WHERE deleted_at is not null;
CREATE TABLE `messages` (
	`id` text PRIMARY KEY NOT NULL,
	`conversation_id` text NOT NULL,
	`parent_id` text,
	`depth` integer NOT NULL,
	`role` text NOT NULL,
	`status` text NOT NULL,
	`model` text,
	`run_id` text,
	`origin` text,
	`created_at` integer NOT NULL,
	`outcome` text,
	`parts` text NOT NULL,
	FOREIGN KEY (`conversation_id`) REFERENCES `conversations`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `messages_by_depth` ON `messages` (`conversation_id`,`depth`);
CREATE TABLE `shares` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`conversation_id` text NOT NULL,
	`created_at` integer NOT NULL,
	`title` text NOT NULL,
	`messages` text NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`conversation_id`) REFERENCES `conversations`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `shares_by_conversation` ON `shares` (`conversation_id`);
CREATE INDEX `shares_by_recency` ON `shares` (`user_id`,`created_at`);
CREATE TABLE `search_entries` (
	`id` integer PRIMARY KEY NOT NULL,
	`conversation_id` text NOT NULL,
	`message_id` text,
	FOREIGN KEY (`conversation_id`) REFERENCES `conversations`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `search_entries_by_conversation` ON `search_entries` (`conversation_id`);
CREATE TABLE `runs` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`purpose` text NOT NULL,
	`conversation_id` text,
	`message_id` text,
	`request_id` text NOT NULL,
	`model` text NOT NULL,
	`status` text NOT NULL,
	`instance_id` text,
	`lease_until` integer,
	`stop_requested` integer NOT NULL,
	`read_at` integer,
	`created_at` integer NOT NULL,
	`ended_at` integer,
	`caller` text,
	`outcome` text,
	`parts` text,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`conversation_id`) REFERENCES `conversations`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `runs_by_status` ON `runs` (`status`,`instance_id`);
CREATE INDEX `runs_by_conversation` ON `runs` (`conversation_id`);
CREATE TABLE `checkpoints` (
	`run_id` text NOT NULL,
	`position` integer NOT NULL,
	`parts` text NOT NULL,
	PRIMARY KEY(`run_id`, `position`)
);

CREATE TABLE `jobs` (
	`id` text PRIMARY KEY NOT NULL,
	`type` text NOT NULL,
	`status` text NOT NULL,
	`attempts` integer NOT NULL,
	`progress` integer NOT NULL,
	`start_at` integer NOT NULL,
	`lease_until` integer,
	`created_at` integer NOT NULL,
	`ended_at` integer,
	`error` text,
	`payload` text NOT NULL
);

CREATE INDEX `jobs_by_turn` ON `jobs` (`status`,`type`,`start_at`);
