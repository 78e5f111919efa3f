import { notFound } from "next/navigation";
import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { forPage, requireSignIn } from "@/app/signed-in";
import { RecordPage } from "@/components/screens/plans/record-page";
import type { ParlorError } from "@/lib/base/errors/parlor-error";
import { requireTask } from "@/lib/features/tasks/task-status";

export default async function Execution({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const { id } = await forPage(requireTask(await requireSignIn(), (await params).id)).catch((error: ParlorError) =>
    error.code === "TASK_NOT_FOUND" ? notFound() : Promise.reject(error),
  );
  return (
    <NextIntlClientProvider>
      <RecordPage id={id} />
    </NextIntlClientProvider>
  );
}
