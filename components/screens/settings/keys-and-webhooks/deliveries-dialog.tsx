import { RotateCw } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { usePages } from "@/components/kit/api/use-pages";
import { useServerText } from "@/components/kit/api/use-server-text";
import { useTime } from "@/components/kit/browser/use-time";
import { Dialog } from "@/components/kit/controls/dialog";
import { IconButton } from "@/components/kit/controls/icon-button";
import { PagedList } from "@/components/kit/controls/paged-list";
import { Segments } from "@/components/kit/controls/segments";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { Delivery } from "@/lib/access/webhooks/deliveries";
import type { Webhook } from "@/lib/access/webhooks/webhooks";

const POLL_MS = 1500;

export function DeliveriesDialog({ webhook, onClose }: { webhook: Webhook; onClose(): void }): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("webhooks");
  const time = useTime("medium");
  const succeeds = useToastOnFailure();
  const [shown, setShown] = useState<"all" | "dead">("all");
  const factsOf = ({ createdAt, attempt, durationMs, error, nextAttemptAt, eventStatus }: Delivery): unknown[] => [
    time(createdAt),
    translate("attempt", { attempt }),
    `${durationMs} ms`,
    error && serverText(error),
    nextAttemptAt && translate("next", { time: time(nextAttemptAt) }),
    eventStatus === "dead" && translate("givenUp"),
  ];
  const deliveries = usePages("GET /v1/webhooks/{id}/deliveries", {
    params: { id: webhook.id },
    query: { eventStatus: shown === "dead" ? "dead" : undefined },
    pollMs: () => POLL_MS,
  });
  return (
    <Dialog title={translate("deliveries")} wide onClose={onClose}>
      <div className="row wrap spread">
        <p className="hint address">{webhook.url}</p>
        <Segments
          label={translate("show")}
          choices={[
            ["all", translate("all")],
            ["dead", translate("dead")],
          ]}
          value={shown}
          onChange={setShown}
        />
      </div>
      <PagedList list={deliveries} empty={translate(shown === "dead" ? "noDead" : "noDeliveries")}>
        {(delivery) => (
          <div
            key={delivery.id}
            role="group"
            aria-label={`${delivery.event}, ${translate("attempt", delivery as { attempt: number })}`}
          >
            <p>
              <strong>{delivery.event}</strong>
              <span className="hint">{factsOf(delivery).filter(Boolean).join(" · ")}</span>
              {delivery.taskId && <span className="hint">{translate("task", { id: delivery.taskId })}</span>}
            </p>
            <span className="tag" data-status={delivery.error ? "failed" : "completed"}>
              {delivery.statusCode ?? translate("noAnswer")}
            </span>
            <IconButton
              icon={RotateCw}
              label={translate("resend")}
              onClick={() =>
                succeeds(
                  callApi("POST /v1/webhooks/{id}/events/{eventId}/resend", {
                    params: { id: webhook.id, eventId: delivery.eventId },
                  }),
                )
              }
            />
          </div>
        )}
      </PagedList>
    </Dialog>
  );
}
