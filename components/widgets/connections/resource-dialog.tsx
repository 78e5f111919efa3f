import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { useDebounced } from "@/components/kit/browser/use-debounced";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import type { Closable } from "@/components/kit/state/shell-context";
import type { RemoteFile } from "@/components/widgets/files/upload-queue";
import type { McpResource } from "@/lib/steering/tools/mcp/session";
import { SignInButton } from "./sign-in-button";

const SHOWN = 100;
const TYPING_MS = 250;

interface Props extends Closable {
  server: string;
  onAttach(file: RemoteFile): void;
}

export default function ResourceDialog({ server, onAttach, onClose }: Props): ReactNode {
  const translate = useTranslations("connections");
  const [wanted, setWanted] = useState("");
  /** The address of a template, while its gaps are filled in. */
  const [address, setAddress] = useState<string>();
  const params = { name: server };
  const resources = useApi("GET /v1/mcp-connections/{name}/resources", {
    params,
    query: { q: useDebounced(wanted.trim(), TYPING_MS), limit: SHOWN },
    keepLast: true,
  });

  function attach(body: { uri: string; name?: string }): void {
    onAttach({
      name: body.name ?? body.uri,
      fetch: (signal) => callApi("POST /v1/mcp-connections/{name}/files", { params, body, signal }),
    });
  }

  function choose({ uri, name, isTemplate }: McpResource): void {
    if (isTemplate) return setAddress(uri);
    attach({ uri, name: name.slice(0, 500) || undefined });
    onClose();
  }

  return (
    <Dialog title={translate("attachFrom", { server })} onClose={onClose}>
      {address === undefined ? (
        <div className="form">
          <TextField label={translate("find")} type="search" maxLength={200} value={wanted} onChange={setWanted} />
          <Loaded resource={resources}>
            {({ items, nextCursor }) => (
              <>
                <div className="items documents">
                  {items.map((resource) => (
                    <button key={resource.uri} className="opens" onClick={() => choose(resource)}>
                      <p dir="auto">
                        <strong>{resource.name}</strong>{" "}
                        <span className="hint">{resource.description || resource.uri}</span>
                      </p>
                    </button>
                  ))}
                </div>
                {items.length === 0 && <p className="hint">{translate("nothingFound")}</p>}
                {nextCursor && <p className="hint">{translate("more", { count: SHOWN })}</p>}
              </>
            )}
          </Loaded>
          <SignInButton failure={resources.failure} />
        </div>
      ) : (
        <Form label={translate("attach")} onSubmit={async () => ({ value: attach({ uri: address }) })} onDone={onClose}>
          <TextField
            label={translate("address")}
            hint={translate("fillGaps")}
            autoFocus
            required
            pattern="[^\{\}]+"
            value={address}
            onChange={setAddress}
          />
        </Form>
      )}
    </Dialog>
  );
}
