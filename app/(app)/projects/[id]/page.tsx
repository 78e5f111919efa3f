import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { foundOr404, requireSignIn } from "@/app/signed-in";
import { ProjectPage } from "@/components/screens/project/project-page";
import { readFolder } from "@/lib/conversations/folders";

export default async function Project({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const folder = await foundOr404(readFolder(await requireSignIn(), (await params).id));
  return (
    <NextIntlClientProvider>
      <ProjectPage key={folder.id} first={folder} />
    </NextIntlClientProvider>
  );
}
