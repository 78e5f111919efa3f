CREATE TABLE "folder_files" (
	"folder_id" text NOT NULL,
	"file_id" text NOT NULL,
	"position" integer NOT NULL,
	CONSTRAINT "folder_files_folder_id_file_id_pk" PRIMARY KEY("folder_id","file_id")
);

ALTER TABLE "folders" ADD COLUMN "settings" text;
ALTER TABLE "folders" ADD COLUMN "model" text;
ALTER TABLE "folder_files" ADD CONSTRAINT "folder_files_folder_id_folders_id_fk" FOREIGN KEY ("folder_id") REFERENCES "public"."folders"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "folder_files" ADD CONSTRAINT "folder_files_file_id_files_id_fk" FOREIGN KEY ("file_id") REFERENCES "public"."files"("id") ON DELETE cascade ON UPDATE no action;
CREATE INDEX "folder_files_by_file" ON "folder_files" USING btree ("file_id");
