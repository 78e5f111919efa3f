import { KeyRound, Pencil, Trash } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { usePages } from "@/components/kit/api/use-pages";
import { CheckList } from "@/components/kit/controls/check-list";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { IconButton } from "@/components/kit/controls/icon-button";
import { TextField } from "@/components/kit/controls/inputs";
import { PagedList } from "@/components/kit/controls/paged-list";
import { SecretDialog } from "@/components/kit/controls/secret-dialog";
import { Section } from "@/components/kit/controls/section";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { type EventName, eventNames } from "@/lib/access/webhooks/event-names";
import type { Webhook } from "@/lib/access/webhooks/webhooks";
import { DeliveriesDialog } from "./deliveries-dialog";

const POLL_MS = 5000;

function useEventInWords(): (name: EventName) => string {
  const translate = useTranslations("webhooks.eventNames");
  return (name) => translate(name.replace(".", "-") as "task-failed");
}

function WebhookDialog({ saved, onClose }: { saved?: Webhook; onClose(secret?: string): void }): ReactNode {
  const translate = useTranslations("webhooks");
  const eventInWords = useEventInWords();
  const [url, setUrl] = useState(saved?.url ?? "");
  const [events, setEvents] = useState<readonly EventName[]>(saved?.events ?? eventNames);
  async function save(): Promise<Result<unknown>> {
    const body = { url, events: [...events] };
    const result = await (saved
      ? callApi("PATCH /v1/webhooks/{id}", { params: { id: saved.id }, body })
      : callApi("POST /v1/webhooks", { body }));
    if (result.value) onClose("secret" in result.value ? String(result.value.secret) : undefined);
    return result;
  }
  return (
    <Dialog title={translate(saved ? "edit" : "add")} onClose={() => onClose()}>
      <Form onSubmit={save}>
        <TextField
          label={translate("address")}
          hint={translate("addressHint")}
          placeholder="https://example.com/hooks/parlor"
          inputMode="url"
          required
          value={url}
          onChange={setUrl}
        />
        <CheckList
          label={translate("events")}
          choices={eventNames.map((name) => [name, `${eventInWords(name)} (${name})`] as const)}
          value={events}
          onChange={setEvents}
        />
      </Form>
    </Dialog>
  );
}

export function WebhookList(): ReactNode {
  const translate = useTranslations("webhooks");
  const eventInWords = useEventInWords();
  const succeeds = useToastOnFailure();
  const [editing, setEditing] = useState<{ saved?: Webhook }>();
  const [opened, setOpened] = useState<Webhook>();
  const [secret, setSecret] = useState<string>();
  const webhooks = usePages("GET /v1/webhooks", { pollMs: ({ length }) => length > 0 && POLL_MS });

  function closeDialog(newSecret?: string): void {
    setEditing(undefined);
    setSecret(newSecret);
  }

  async function rotate({ id }: Webhook): Promise<void> {
    if (!confirm(translate("confirmRotate"))) return;
    const answer = callApi("POST /v1/webhooks/{id}/rotate", { params: { id } });
    if (await succeeds(answer)) setSecret((await answer).value?.secret);
  }

  async function remove({ id }: Webhook): Promise<void> {
    if (confirm(translate("confirmDelete"))) await succeeds(callApi("DELETE /v1/webhooks/{id}", { params: { id } }));
  }

  return (
    <Section title={translate("title")} hint={translate("hint")} add={[translate("add"), () => setEditing({})]}>
      <PagedList list={webhooks} empty={translate("none")}>
        {(webhook) => (
          <div key={webhook.id} role="group" aria-label={webhook.url} className="wrapping">
            <p>
              <strong>{webhook.url}</strong>
              <span className="hint">{webhook.events.map(eventInWords).join(" · ")}</span>
            </p>
            {webhook.failing && (
              <span className="tag" data-status="failed">
                {translate("failing")}
              </span>
            )}
            <button className="button" onClick={() => setOpened(webhook)}>
              {translate("deliveries")}
            </button>
            <IconButton icon={Pencil} label={translate("edit")} onClick={() => setEditing({ saved: webhook })} />
            <IconButton icon={KeyRound} label={translate("rotate")} onClick={() => rotate(webhook)} />
            <IconButton icon={Trash} label={translate("delete")} onClick={() => remove(webhook)} />
          </div>
        )}
      </PagedList>
      {editing && <WebhookDialog {...editing} onClose={closeDialog} />}
      {opened && <DeliveriesDialog webhook={opened} onClose={() => setOpened(undefined)} />}
      {secret && (
        <SecretDialog
          title={translate("secret")}
          hint={translate("secretHint")}
          value={secret}
          onClose={() => closeDialog()}
        />
      )}
    </Section>
  );
}
