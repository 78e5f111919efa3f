import { Ellipsis, KeyRound, Pencil, Trash, UserCheck, UserX, X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { usePages } from "@/components/kit/api/use-pages";
import { useTime } from "@/components/kit/browser/use-time";
import { IconButton } from "@/components/kit/controls/icon-button";
import { CheckField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Menu } from "@/components/kit/controls/menu";
import { PagedList } from "@/components/kit/controls/paged-list";
import { type Secret, SecretDialog } from "@/components/kit/controls/secret-dialog";
import { Section } from "@/components/kit/controls/section";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { PasswordSection } from "../account/password-section";
import type { Account } from "@/lib/features/team/account";
import type { Person } from "@/lib/features/team/people";
import { useBudgetFacts } from "./budget-fields";
import { InviteDialog, PersonDialog } from "./person-dialogs";

function SignUpSwitch(): ReactNode {
  const translate = useTranslations("team");
  const succeeds = useToastOnFailure();
  const setting = useApi("GET /v1/sign-up");
  return (
    <CheckField
      label={translate("signUp")}
      hint={translate("signUpHint")}
      value={setting.value?.open}
      onChange={(open) => succeeds(callApi("PUT /v1/sign-up", { body: { open } }))}
    />
  );
}

function People({ account }: { account: Account }): ReactNode {
  const translate = useTranslations("team");
  const time = useTime();
  const succeeds = useToastOnFailure();
  const [editing, setEditing] = useState<Person | "new">();
  const [link, setLink] = useState<Secret>();
  const people = usePages("GET /v1/users");
  const invitations = usePages("GET /v1/invitations");
  const budgetFacts = useBudgetFacts();
  const isOwner = account.role === "owner";

  function closeDialog(url?: string, kind: "invitation" | "reset" = "invitation"): void {
    setEditing(undefined);
    setLink(url ? { title: translate(`${kind}Link`), hint: translate(`${kind}Hint`), value: url } : undefined);
    // A change of workspaces, or a new address, shows in both lists.
    refresh("/v1/users", "/v1/invitations");
  }

  async function resetPassword(id: string): Promise<void> {
    const answer = callApi("POST /v1/users/{id}/reset-link", { params: { id } });
    if (await succeeds(answer)) closeDialog((await answer).value?.url, "reset");
  }

  // Disabling or deleting a user also revokes invitations: for an admin, all of them.
  const refreshInvitations = (): void => refresh("/v1/invitations");

  async function setDisabled({ id, email }: Person, disabled: boolean): Promise<void> {
    if (disabled && !confirm(translate("confirmDisable", { email }))) return;
    await succeeds(callApi("PATCH /v1/users/{id}", { params: { id }, body: { disabled } }));
    refreshInvitations();
  }

  async function remove({ id, email }: Person): Promise<void> {
    if (!confirm(translate("confirmDelete", { email }))) return;
    await succeeds(callApi("DELETE /v1/users/{id}", { params: { id } }));
    refreshInvitations();
  }

  function row(person: Person): ReactNode {
    const { id, email, role, disabled, budget } = person;
    const actionsOnOthers = [
      { label: translate("reset"), icon: KeyRound, onSelect: () => resetPassword(id) },
      {
        label: translate(disabled ? "enable" : "disable"),
        icon: disabled ? UserCheck : UserX,
        onSelect: () => setDisabled(person, !disabled),
      },
      { label: translate("delete"), icon: Trash, danger: true, onSelect: () => remove(person) },
    ];
    return (
      <div key={id} role="group" aria-label={email}>
        <p>
          <strong>{email}</strong>
          <span className="hint">{[translate(`roles.${role}`), ...budgetFacts(budget)].join(" · ")}</span>
        </p>
        {disabled && (
          <span className="tag" data-status="failed">
            {translate("disabled")}
          </span>
        )}
        {(isOwner || role === "member") && (
          <Menu
            icon={Ellipsis}
            label={translate("options", { email })}
            items={[
              { label: translate("edit"), icon: Pencil, onSelect: () => setEditing(person) },
              ...(id === account.id ? [] : actionsOnOthers),
            ]}
          />
        )}
      </div>
    );
  }

  return (
    <>
      <Section
        title={translate("people")}
        hint={translate("peopleHint")}
        add={[translate("invite"), () => setEditing("new")]}
      >
        <PagedList list={people} empty="">
          {row}
        </PagedList>
      </Section>
      <Section title={translate("invitations")}>
        <PagedList list={invitations} empty={translate("noInvitations")}>
          {({ id, email, role, expiresAt }) => (
            <div key={id}>
              <p>
                <strong>{email ?? translate("anybody")}</strong>
                <span className="hint">
                  {translate(`roles.${role}`)} · {translate("until", { time: time(expiresAt) })}
                </span>
              </p>
              <IconButton
                icon={X}
                label={translate("revoke")}
                onClick={() => succeeds(callApi("DELETE /v1/invitations/{id}", { params: { id } }))}
              />
            </div>
          )}
        </PagedList>
        <SignUpSwitch />
      </Section>
      {editing === "new" && <InviteDialog isOwner={isOwner} onClose={closeDialog} />}
      {typeof editing === "object" && <PersonDialog person={editing} isOwner={isOwner} onClose={() => closeDialog()} />}
      {link && <SecretDialog {...link} onClose={() => closeDialog()} />}
    </>
  );
}

export function PeopleTab(): ReactNode {
  const translate = useTranslations("team");
  const account = useApi("GET /v1/account");
  return (
    <Loaded resource={account}>
      {(value) =>
        value.email ? <People account={value} /> : <PasswordSection account={value} hint={translate("passwordFirst")} />
      }
    </Loaded>
  );
}
