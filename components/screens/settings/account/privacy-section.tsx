import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { Loaded } from "@/components/kit/controls/loaded";
import { Section } from "@/components/kit/controls/section";
import type { Privacy } from "@/lib/features/team/privacy";

export function PrivacySection({ ownDays }: { ownDays: number | null }): ReactNode {
  const translate = useTranslations("privacy");
  const resource = useApi("GET /v1/privacy");
  function facts({
    encrypted,
    retention,
    providers,
    embeddingModel,
    mediaModels,
    services,
    tracesContent,
    logsContent,
  }: Privacy): [string, string][] {
    const days = Math.min(ownDays ?? Infinity, retention.days ?? Infinity);
    const kept =
      days === Infinity
        ? translate("untilDeleted")
        : translate(retention.days && retention.includePinned ? "idleAll" : "idle", { days });
    const receivers = [
      providers.length > 0 &&
        translate("providers", { names: providers.map(({ name, host }) => `${name} (${host})`).join(", ") }),
      embeddingModel && translate("embeddings", { name: embeddingModel }),
      mediaModels.length > 0 && translate("media", { names: mediaModels.join(", ") }),
      services.length > 0 && translate("services", { names: services.join(", ") }),
      tracesContent && translate("traces"),
      logsContent && translate("logs"),
    ];
    return [
      [translate("chats"), kept],
      [translate("calls"), translate("callsKept")],
      [translate("records"), translate("recordsKept")],
      [translate("sentTo"), receivers.filter(Boolean).join(" ") || translate("nobody")],
      [translate("whoReads"), `${translate("admins")} ${translate(encrypted ? "encrypted" : "plain")}`],
    ];
  }
  return (
    <Section title={translate("title")}>
      <Loaded resource={resource}>
        {(privacy) => (
          <div className="items">
            {facts(privacy).map(([name, text]) => (
              <div key={name}>
                <p>
                  <strong>{name}</strong>
                  <span className="hint">{text}</span>
                </p>
              </div>
            ))}
          </div>
        )}
      </Loaded>
    </Section>
  );
}
