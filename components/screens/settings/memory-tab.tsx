import { Pencil, Trash } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { IconButton } from "@/components/kit/controls/icon-button";
import { AreaField, CheckField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { Fact } from "@/lib/content/memory/facts";

function FactForm({ fact, onSaved }: { fact?: Fact; onSaved?(): void }): ReactNode {
  const translate = useTranslations("memory");
  const [text, setText] = useState(fact?.text ?? "");
  return (
    <Form
      label={fact ? undefined : translate("add")}
      onSubmit={() =>
        fact
          ? callApi("PATCH /v1/facts/{id}", { params: { id: fact.id }, body: { text } })
          : callApi("POST /v1/facts", { body: { text } })
      }
      onDone={() => {
        setText("");
        onSaved?.();
      }}
    >
      <AreaField
        label={translate(fact ? "fact" : "newFact")}
        placeholder={translate("example")}
        required
        value={text}
        onChange={setText}
      />
    </Form>
  );
}

export function MemoryTab(): ReactNode {
  const translate = useTranslations("memory");
  const succeeds = useToastOnFailure();
  const facts = useApi("GET /v1/facts");
  const preferences = useApi("GET /v1/preferences");
  const [editing, setEditing] = useState<Fact>();
  const [switched, setSwitched] = useState<boolean>();

  async function switchRecall(recall: boolean): Promise<void> {
    setSwitched(recall);
    if (!(await succeeds(callApi("PATCH /v1/preferences", { body: { recall } })))) setSwitched(!recall);
  }

  return (
    <>
      <section>
        <Loaded resource={preferences}>
          {({ recall }) => (
            <CheckField
              label={translate("recall")}
              hint={translate("recallHint")}
              value={switched ?? recall}
              onChange={switchRecall}
            />
          )}
        </Loaded>
      </section>
      <section>
        <div>
          <h2>{translate("facts")}</h2>
          <p className="hint">{translate("factsHint")}</p>
        </div>
        <FactForm />
        <Loaded resource={facts}>
          {({ items }) => (
            <div className="items">
              {items.map((fact) => (
                <div key={fact.id} role="group" aria-label={fact.text}>
                  <p>{fact.text}</p>
                  <IconButton icon={Pencil} label={translate("edit")} onClick={() => setEditing(fact)} />
                  <IconButton
                    icon={Trash}
                    label={translate("delete")}
                    onClick={() => succeeds(callApi("DELETE /v1/facts/{id}", { params: { id: fact.id } }))}
                  />
                </div>
              ))}
            </div>
          )}
        </Loaded>
      </section>
      {editing && (
        <Dialog title={translate("edit")} onClose={() => setEditing(undefined)}>
          <FactForm fact={editing} onSaved={() => setEditing(undefined)} />
        </Dialog>
      )}
    </>
  );
}
