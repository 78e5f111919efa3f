import { Trash } from "lucide-react";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { usePages } from "@/components/kit/api/use-pages";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { IconButton } from "@/components/kit/controls/icon-button";
import { CheckField, ListField, TextField } from "@/components/kit/controls/inputs";
import { PagedList } from "@/components/kit/controls/paged-list";
import { Section } from "@/components/kit/controls/section";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { Workspace } from "@/lib/features/team/workspaces";
import { BudgetFields, useBudgetFacts } from "./budget-fields";

function WorkspaceDialog({ saved, onClose }: { saved?: Workspace; onClose(): void }): ReactNode {
  const translate = useTranslations("team");
  const [name, setName] = useState(saved?.name ?? "");
  const [policy, setPolicy] = useState(saved?.policy ?? {});
  const [budget, setBudget] = useState(saved?.budget ?? {});
  const body = { name, policy, budget };
  const save = (): Promise<Result<unknown>> =>
    saved
      ? callApi("PATCH /v1/workspaces/{id}", { params: { id: saved.id }, body })
      : callApi("POST /v1/workspaces", { body });
  return (
    <Dialog title={saved?.name ?? translate("addWorkspace")} onClose={onClose}>
      <Form onSubmit={save} onDone={onClose}>
        <TextField label={translate("name")} required maxLength={100} value={name} onChange={setName} />
        {(["models", "tools"] as const).map((list) => (
          <div key={list} className="stack">
            <CheckField
              label={translate(`policy.${list}.only`)}
              value={policy[list] !== undefined}
              onChange={(on) => setPolicy({ ...policy, [list]: on ? [] : undefined })}
            />
            {policy[list] && (
              <ListField
                label={translate(`policy.${list}.label`)}
                hint={translate(`policy.${list}.hint`)}
                required={list === "models"}
                value={policy[list]}
                onChange={(names) => setPolicy({ ...policy, [list]: names })}
              />
            )}
          </div>
        ))}
        <BudgetFields value={budget} onChange={setBudget} />
      </Form>
    </Dialog>
  );
}

export function WorkspacesTab(): ReactNode {
  const translate = useTranslations("team");
  const succeeds = useToastOnFailure();
  const router = useRouter();
  const [editing, setEditing] = useState<{ saved?: Workspace }>();
  const workspaces = usePages("GET /v1/workspaces");
  const { userId } = useShell();
  const budgetFacts = useBudgetFacts();
  function closeAndRefreshLayout(): void {
    setEditing(undefined);
    // The sidebar's workspace switcher gets its list from the server's layout, not from a query.
    router.refresh();
  }
  async function join({ id }: Workspace): Promise<void> {
    if (await succeeds(callApi("PUT /v1/workspaces/{id}/members/{userId}", { params: { id, userId } })))
      router.refresh();
  }
  return (
    <Section
      title={translate("workspaces")}
      hint={translate("workspacesHint")}
      add={[translate("addWorkspace"), () => setEditing({})]}
    >
      <PagedList list={workspaces} empty="">
        {(workspace) => (
          <div key={workspace.id}>
            <button onClick={() => setEditing({ saved: workspace })}>
              <strong>{workspace.name}</strong>
              <span className="hint">
                {[workspace.policy.models?.join(", ") ?? translate("allModels"), ...budgetFacts(workspace.budget)].join(
                  " · ",
                )}
              </span>
            </button>
            {workspace.isMember ? (
              <span className="tag">{translate("isMember")}</span>
            ) : (
              <button
                className="button"
                aria-label={translate("joinNamed", { name: workspace.name })}
                onClick={() => join(workspace)}
              >
                {translate("join")}
              </button>
            )}
            {workspace.id !== "default" && (
              <IconButton
                icon={Trash}
                label={translate("deleteWorkspace", { name: workspace.name })}
                onClick={() =>
                  confirm(translate("confirmDeleteWorkspace", { name: workspace.name })) &&
                  succeeds(callApi("DELETE /v1/workspaces/{id}", { params: { id: workspace.id } })).then(
                    closeAndRefreshLayout,
                  )
                }
              />
            )}
          </div>
        )}
      </PagedList>
      {editing && <WorkspaceDialog {...editing} onClose={closeAndRefreshLayout} />}
    </Section>
  );
}
