import { MessageSquare, Plus, Trash } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { IconButton } from "@/components/kit/controls/icon-button";
import { TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { ShareButton } from "@/components/kit/controls/share-button";
import { useBreakageCheck } from "@/components/kit/state/use-breakage-check";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { Collection } from "@/lib/steering/collections/collections";
import { CollectionDialog, POLL_MS, StatusTag } from "./collection-dialog";

export function CollectionList(): ReactNode {
  const translate = useTranslations("collections");
  const succeeds = useToastOnFailure();
  const mayBreak = useBreakageCheck();
  const list = useApi("GET /v1/collections", {
    pollMs: ({ items }) => items.some(({ status }) => status === "indexing") && 2 * POLL_MS,
  });
  const [opened, setOpened] = useState<Collection>();
  const [name, setName] = useState<string>();

  async function create(): Promise<Result<unknown>> {
    const result = await callApi("POST /v1/collections", { body: { name: name ?? "" } });
    setOpened(result.value);
    return result;
  }

  async function remove({ id, name }: Collection): Promise<void> {
    if (await mayBreak({ kind: "collection", id }, { question: translate("confirmDelete", { name }) }))
      await succeeds(callApi("DELETE /v1/collections/{id}", { params: { id } }));
  }

  return (
    <section>
      <header>
        <div>
          <p className="hint">{translate("hint")}</p>
        </div>
        <button className="button primary" onClick={() => setName("")}>
          <Plus />
          {translate("add")}
        </button>
      </header>
      <Loaded resource={list}>
        {({ items }) => (
          <div className="items">
            {items.length === 0 && <p className="hint">{translate("none")}</p>}
            {items.map((collection) => (
              <div key={collection.id} className="wrapping">
                <button onClick={() => setOpened(collection)}>
                  <strong>{collection.name}</strong>
                  <span className="hint">
                    {translate("counts", { files: collection.files, passages: collection.passages })}
                  </span>
                </button>
                {collection.files > 0 && <StatusTag collection={collection} />}
                <ShareButton path="collections" item={collection} />
                {collection.files > 0 && (
                  <Link
                    className="button"
                    href={`/?knowledge=${collection.id}`}
                    prefetch={false}
                    aria-label={translate("askAbout", { name: collection.name })}
                  >
                    <MessageSquare />
                    {translate("ask")}
                  </Link>
                )}
                {collection.mine && (
                  <IconButton
                    icon={Trash}
                    label={translate("delete", { name: collection.name })}
                    onClick={() => remove(collection)}
                  />
                )}
              </div>
            ))}
          </div>
        )}
      </Loaded>
      {name !== undefined && (
        <Dialog title={translate("add")} onClose={() => setName(undefined)}>
          <Form onSubmit={create} onDone={() => setName(undefined)} label={translate("create")}>
            <TextField label={translate("name")} required maxLength={100} value={name} onChange={setName} />
          </Form>
        </Dialog>
      )}
      {opened && name === undefined && (
        <CollectionDialog
          first={opened}
          onClose={() => {
            setOpened(undefined);
            // Turning on search by meaning in the dialog changes the collections without a write to their area.
            list.reload();
          }}
        />
      )}
    </section>
  );
}
