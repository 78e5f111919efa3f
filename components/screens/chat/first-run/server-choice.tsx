import { Server } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { Form } from "@/components/kit/controls/form";
import { Loaded } from "@/components/kit/controls/loaded";
import { PullModel } from "@/components/widgets/providers/pull-model";
import type { NearbyServer } from "@/lib/models/providers/nearby-servers";
import { Choice } from "./choice";
import { connect } from "./connect";

const LOOK_AGAIN_MS = 3000;

export function ServerChoice({ onDone }: { onDone(): void }): ReactNode {
  const translate = useTranslations("firstRun");
  const servers = useApi("GET /v1/nearby-servers", { pollMs: () => LOOK_AGAIN_MS });
  return (
    <Choice icon={Server} title={translate("server")} hint={translate("serverHint")}>
      <Loaded resource={servers}>
        {({ items }) =>
          items.length === 0 ? (
            <p>{translate("noServer")}</p>
          ) : (
            items.map((server) => <FoundServer key={server.baseUrl} server={server} onDone={onDone} />)
          )
        }
      </Loaded>
    </Choice>
  );
}

function FoundServer({ server, onDone }: { server: NearbyServer; onDone(): void }): ReactNode {
  const translate = useTranslations("firstRun");
  const { preset, baseUrl, models, providerId } = server;
  const name = preset === "compatible" ? new URL(baseUrl).host : server.name;
  const state = <p>{translate("running", { name, count: models.length })}</p>;
  if (models.length === 0)
    return (
      <>
        {state}
        {preset === "ollama" && providerId && <PullModel provider={{ id: providerId, models }} onPulled={onDone} />}
      </>
    );
  const use = async (): ReturnType<typeof connect> =>
    providerId ? { value: null } : connect({ preset, baseUrl }, translate("noModels"));
  return (
    <Form onSubmit={use} onDone={onDone} label={translate("use", { name })}>
      {state}
    </Form>
  );
}
