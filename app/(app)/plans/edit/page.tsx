import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { requireSignIn } from "@/app/signed-in";
import { PlanEditorPage } from "@/components/screens/plans/plan-editor-page";

type Query = Promise<{ plan?: string; copy?: string }>;

export default async function EditPlan({ searchParams }: { searchParams: Query }): Promise<ReactNode> {
  await requireSignIn();
  const { plan, copy } = await searchParams;
  const id = (plan ?? copy)?.toString();
  return (
    <NextIntlClientProvider>
      <PlanEditorPage key={`${plan} ${copy}`} id={id} asCopy={copy !== undefined} />
    </NextIntlClientProvider>
  );
}
