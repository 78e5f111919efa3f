CREATE TABLE "search_packs" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"lowest" bigint NOT NULL,
	"highest" bigint NOT NULL,
	"stale_mark" text,
	"entry_ids" "bytea" NOT NULL
);

CREATE TABLE "search_buckets" (
	"pack_id" text NOT NULL,
	"bucket" integer NOT NULL,
	"postings" "bytea" NOT NULL,
	CONSTRAINT "search_buckets_pack_id_bucket_pk" PRIMARY KEY("pack_id","bucket")
);

ALTER TABLE "search_entries" ADD COLUMN "pack_id" text;
ALTER TABLE "search_packs" ADD CONSTRAINT "search_packs_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "search_packs" ADD CONSTRAINT "search_packs_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "search_buckets" ADD CONSTRAINT "search_buckets_pack_id_search_packs_id_fk" FOREIGN KEY ("pack_id") REFERENCES "public"."search_packs"("id") ON DELETE cascade ON UPDATE no action;
CREATE INDEX "search_packs_by_user" ON "search_packs" USING btree ("user_id","highest","lowest","id");
