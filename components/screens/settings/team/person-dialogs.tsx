import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { CheckList } from "@/components/kit/controls/check-list";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { CheckField, SelectField, TextField } from "@/components/kit/controls/inputs";
import { useShell } from "@/components/kit/state/shell-context";
import type { Person } from "@/lib/features/team/people";
import { BudgetFields } from "./budget-fields";

function useWorkspaceChoices(): (readonly [string, string])[] {
  return useApi("GET /v1/workspaces").value?.items.map(({ id, name }) => [id, name] as const) ?? [];
}

/** `onClose` is given the link, if one was made. */
export function InviteDialog({ isOwner, onClose }: { isOwner: boolean; onClose(url?: string): void }): ReactNode {
  const translate = useTranslations("team");
  const workspaces = useWorkspaceChoices();
  const [email, setEmail] = useState("");
  const [role, setRole] = useState<"admin" | "member">("member");
  const shell = useShell();
  const [workspaceId, setWorkspaceId] = useState(shell.workspaceId);
  async function invite(): Promise<Result<unknown>> {
    const result = await callApi("POST /v1/invitations", {
      body: {
        email: email || undefined,
        role,
        workspaceId,
      },
    });
    if (result.value) onClose(result.value.url);
    return result;
  }
  return (
    <Dialog title={translate("invite")} onClose={() => onClose()}>
      <Form label={translate("makeLink")} onSubmit={invite}>
        <TextField
          label={translate("email")}
          hint={translate("emailHint")}
          type="email"
          value={email}
          onChange={setEmail}
        />
        {isOwner && (
          <SelectField<typeof role>
            label={translate("role")}
            choices={(["member", "admin"] as const).map((each) => [each, translate(`roles.${each}`)])}
            value={role}
            onChange={setRole}
          />
        )}
        {workspaces.length > 1 && (
          <SelectField
            label={translate("workspace")}
            choices={workspaces}
            value={workspaceId}
            onChange={setWorkspaceId}
          />
        )}
      </Form>
    </Dialog>
  );
}

export function PersonDialog({
  person,
  isOwner,
  onClose,
}: {
  person: Person;
  isOwner: boolean;
  onClose(): void;
}): ReactNode {
  const translate = useTranslations("team");
  const workspaces = useWorkspaceChoices();
  const [{ email, addressUnverified, role, budget, workspaceIds }, setDraft] = useState(person);
  const change = (fields: Partial<Person>): void => setDraft((before) => ({ ...before, ...fields }));

  function save(): Promise<Result<unknown>> {
    const keepsWorkspaces = workspaceIds.toSorted().join() === person.workspaceIds.toSorted().join();
    // Sending the address, even unchanged, marks it as verified.
    const keepsEmail = email === person.email && addressUnverified === person.addressUnverified;
    return callApi("PATCH /v1/users/{id}", {
      params: { id: person.id },
      body: {
        email: keepsEmail ? undefined : email,
        role,
        budget,
        workspaceIds: keepsWorkspaces ? undefined : workspaceIds,
      },
    });
  }

  return (
    <Dialog title={person.email} onClose={onClose}>
      <Form onSubmit={save} onDone={onClose}>
        <TextField
          label={translate("email")}
          type="email"
          required
          value={email}
          onChange={(email) => change({ email })}
        />
        {person.addressUnverified && email === person.email && (
          <CheckField
            label={translate("confirmAddress")}
            hint={translate("confirmAddressHint")}
            value={!addressUnverified}
            onChange={(isConfirmed) => change({ addressUnverified: !isConfirmed })}
          />
        )}
        {isOwner && person.role !== "owner" && (
          <SelectField
            label={translate("role")}
            hint={role === "owner" ? translate("handOver") : undefined}
            choices={(["member", "admin", "owner"] as const).map((each) => [each, translate(`roles.${each}`)])}
            value={role}
            onChange={(role) => change({ role })}
          />
        )}
        <BudgetFields value={budget} onChange={(budget) => change({ budget })} />
        {workspaces.length > 1 && (
          <CheckList
            label={translate("workspaces")}
            choices={workspaces}
            value={workspaceIds}
            onChange={(workspaceIds) => change({ workspaceIds })}
          />
        )}
      </Form>
    </Dialog>
  );
}
