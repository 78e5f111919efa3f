import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { CheckList } from "@/components/kit/controls/check-list";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { CheckField, Group, NumberField, SelectField, TextField } from "@/components/kit/controls/inputs";
import { useShell } from "@/components/kit/state/shell-context";
import type { ApiKey } from "@/lib/access/accounts/api-keys";
import { type Scope, scopeNames } from "@/lib/access/accounts/scope-names";
import type { RateLimit } from "@/lib/base/domain/allowances";

const LIFETIMES = ["30", "90", "365"] as const;

const inDays = (days: number): Date => new Date(Date.now() + days * 86_400_000);

function LimitFields({
  of,
  value,
  onChange,
}: {
  of: "key" | "endUser";
  value: RateLimit;
  onChange(value: RateLimit): void;
}): ReactNode {
  const translate = useTranslations("keys");
  return (
    <div className="columns">
      {(["minute", "day"] as const).map((window) => (
        <NumberField
          key={window}
          label={translate(`limits.${of}.${window}`)}
          placeholder={translate("usual")}
          min={1}
          value={value[window]}
          onChange={(calls) => onChange({ ...value, [window]: calls })}
        />
      ))}
    </div>
  );
}

/** `onClose` is given the key, if one was made. */
export function KeyDialog({ saved, onClose }: { saved?: ApiKey; onClose(key?: string): void }): ReactNode {
  const translate = useTranslations("keys");
  const { admin } = useShell();
  const [name, setName] = useState(saved?.name ?? "");
  const [scopes, setScopes] = useState<Scope[]>();
  const [days, setDays] = useState("");
  const [limit, setLimit] = useState(saved?.limit ?? {});
  const [endUserLimit, setEndUserLimit] = useState(saved?.endUserLimit ?? {});

  async function save(): Promise<Result<unknown>> {
    const changes = { name, endUserLimit, ...(admin && { limit }) };
    const expiresAt = days ? inDays(Number(days)).toISOString() : undefined;
    const result = saved
      ? await callApi("PATCH /v1/keys/{id}", { params: { id: saved.id }, body: changes })
      : await callApi("POST /v1/keys", { body: { ...changes, scopes, expiresAt } });
    if (result.value) onClose("key" in result.value ? String(result.value.key) : undefined);
    return result;
  }

  return (
    <Dialog title={translate(saved ? "edit" : "add")} onClose={() => onClose()}>
      <Form label={saved ? undefined : translate("make")} onSubmit={save}>
        <TextField
          label={translate("name")}
          placeholder={translate("example")}
          required
          value={name}
          onChange={setName}
        />
        {!saved && (
          <>
            <SelectField
              label={translate("expires")}
              choices={[
                ["", translate("never")],
                ...LIFETIMES.map((days) => [days, translate("inDays", { days })] as const),
              ]}
              value={days}
              onChange={setDays}
            />
            <CheckField
              label={translate("full")}
              hint={translate("fullHint")}
              value={!scopes}
              onChange={(full) => setScopes(full ? undefined : ["generate"])}
            />
            {scopes && (
              <CheckList
                label={translate("scopes")}
                choices={scopeNames.map((scope) => [scope, translate(`scopeNames.${scope}`)] as const)}
                value={scopes}
                onChange={setScopes}
              />
            )}
          </>
        )}
        <Group title={translate("limits.title")} open={Boolean(saved)}>
          {admin && <LimitFields of="key" value={limit} onChange={setLimit} />}
          <LimitFields of="endUser" value={endUserLimit} onChange={setEndUserLimit} />
          <p className="hint">{translate("limits.hint")}</p>
        </Group>
      </Form>
    </Dialog>
  );
}
