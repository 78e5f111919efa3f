"use client";

import Link from "next/link";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { passFocusOn } from "@/components/kit/browser/pass-focus-on";
import { Loaded } from "@/components/kit/controls/loaded";
import { copyOf, DocumentForm, type EditedDocument } from "@/components/screens/library/document-editor";
import { TopBar } from "@/components/widgets/page/top-bar";
import "@/components/widgets/page/settings.css";
import "./plans.css";

interface Props {
  /** The plan to edit or to copy. Absent for a new one. */
  id?: string;
  asCopy?: boolean;
}

export function PlanEditorPage({ id, asCopy }: Props): ReactNode {
  const translate = useTranslations("plans");
  const router = useRouter();
  const plan = useApi("GET /v1/plans/{id}", { params: { id: id ?? "" }, enabled: id !== undefined });
  const isNew = !id || asCopy || plan.value?.mine === false;
  const title = isNew ? translate("add") : plan.value?.name;
  const form = (document: EditedDocument): ReactNode => (
    <DocumentForm kind="plans" document={document} onDone={() => router.push("/plans")} />
  );
  return (
    <>
      <TopBar title={title}>
        <Link className="crumb" href="/plans" prefetch={false}>
          {translate("title")}
        </Link>
        <h1 className="page-title truncated">{title ?? translate("one")}</h1>
      </TopBar>
      <div className="settings plan-editor" ref={passFocusOn}>
        <section>
          {id ? <Loaded resource={plan}>{(saved) => form(isNew ? copyOf(saved) : saved)}</Loaded> : form({})}
        </section>
      </div>
    </>
  );
}
