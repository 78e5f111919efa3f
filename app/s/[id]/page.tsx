import type { Metadata } from "next";
import { notFound } from "next/navigation";
import { cache, type ReactNode } from "react";
import { forPage } from "@/app/signed-in";
import { SharedChat } from "@/components/screens/share/shared-chat";
import { readShare } from "@/lib/conversations/shares";

interface Props {
  params: Promise<{ id: string }>;
}

const findShare = cache((id: string) => forPage(readShare(id)));

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const share = await findShare((await params).id);
  return share ? { title: share.title } : {};
}

/** The one page of content that needs no sign-in. */
export default async function Shared({ params }: Props): Promise<ReactNode> {
  const { id } = await params;
  const share = await findShare(id);
  if (!share) notFound();
  return <SharedChat id={id} {...share} />;
}
