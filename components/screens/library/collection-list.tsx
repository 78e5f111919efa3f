import { Plus, Trash } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/browser/requests";
import { usePolled } from "@/components/kit/browser/use-polled";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { IconButton } from "@/components/kit/controls/icon-button";
import { TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { ShareButton } from "@/components/kit/controls/share-button";
import { useAttempt } from "@/components/kit/state/use-attempt";
import type { Collection } from "@/lib/steering/collections/collections";
import { CollectionDialog, POLL_MS, StatusTag } from "./collection-dialog";

export function CollectionList(): ReactNode {
  const translate = useTranslations("collections");
  const succeeds = useAttempt();
  const list = usePolled<{ items: Collection[] }>(
    "/v1/collections",
    ({ items }) => items.some(({ status }) => status === "indexing") && 2 * POLL_MS,
  );
  const [opened, setOpened] = useState<Collection>();
  const [name, setName] = useState<string>();

  async function create(): ReturnType<typeof callApi> {
    const result = await callApi<Collection>("/v1/collections", "POST", { name });
    setOpened(result.value);
    list.reload();
    return result;
  }

  async function remove({ id, name }: Collection): Promise<void> {
    if (confirm(translate("confirmDelete", { name })) && (await succeeds(callApi(`/v1/collections/${id}`, "DELETE"))))
      list.reload();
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
              <div key={collection.id}>
                <button onClick={() => setOpened(collection)}>
                  <strong>{collection.name}</strong>
                  <span className="hint">
                    {translate("counts", { files: collection.files, passages: collection.passages })}
                  </span>
                </button>
                {collection.files > 0 && <StatusTag collection={collection} />}
                <ShareButton path="collections" item={collection} onChanged={list.reload} />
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
            list.reload();
          }}
        />
      )}
    </section>
  );
}
