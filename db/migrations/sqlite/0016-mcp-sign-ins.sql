CREATE TABLE `mcp_sign_ins` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`server` text NOT NULL,
	`address` text NOT NULL,
	`credentials` text,
	`connected_at` integer,
	`expired` integer DEFAULT false NOT NULL,
	`renewing_until` integer,
	`state` text,
	`attempt` text,
	`problem` text,
	`offers` text,
	`listed_at` integer,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE UNIQUE INDEX `mcp_sign_ins_by_server` ON `mcp_sign_ins` (`user_id`,`workspace_id`,`server`);
