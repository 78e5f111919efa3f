import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { Form } from "@/components/kit/controls/form";
import { CheckField, NumberField } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import type { Rule } from "@/lib/features/retention";

const SHOWN = 5;

/** Edits the user's own retention rule, or with `everyone` the installation's. */
export function RetentionForm({ saved, everyone = false }: { saved: Rule; everyone?: boolean }): ReactNode {
  const translate = useTranslations("account");
  const [{ days, includePinned }, setRule] = useState(saved);
  const query = { days: days ?? 0, includePinned, everyone };
  const preview = useApi("GET /v1/retention/preview", { query, enabled: Boolean(days) });
  const { count = 0, items = [] } = preview.value ?? {};

  async function save(): Promise<Result<unknown>> {
    // The preview on the page may not have arrived yet.
    const now = days ? await callApi("GET /v1/retention/preview", { query }) : undefined;
    if (now?.failure) return now;
    const expiring = now?.value.count ?? 0;
    if (expiring > 0 && !confirm(translate("confirmRetention", { count: expiring })))
      return { failure: { code: "", message: translate("notSaved") } };
    return everyone
      ? callApi("PUT /v1/retention", { body: { days, includePinned } })
      : callApi("PATCH /v1/account", { body: { retentionDays: days } });
  }

  return (
    <Form onSubmit={save}>
      <NumberField
        label={translate(everyone ? "everybodysDays" : "ownDays")}
        placeholder={translate("never")}
        min={1}
        value={days ?? undefined}
        onChange={(typed) => setRule({ days: typed ?? null, includePinned })}
      />
      {everyone && (
        <CheckField
          label={translate("includePinned")}
          value={includePinned}
          onChange={(on) => setRule({ days, includePinned: on })}
        />
      )}
      {preview.failure && <Notice kind="info">{translate("noPreview")}</Notice>}
      {preview.value && (
        <Notice kind="info">
          {translate("wouldGo", { count })}{" "}
          {items
            .slice(0, SHOWN)
            .map(({ title }) => `“${title}”`)
            .join(", ")}
          {count > Math.min(SHOWN, items.length) && items.length > 0 && " …"}
        </Notice>
      )}
    </Form>
  );
}
