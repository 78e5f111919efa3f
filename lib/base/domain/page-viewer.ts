/** The header in which a page names the user and the workspace that it shows. */
export const VIEWER_HEADER = "x-parlor-viewer";

export const viewerName = ({ userId, workspaceId }: { userId: string; workspaceId: string }): string =>
  `${userId} ${workspaceId}`;

/** The causes of a refusal because the browser's cookies no longer stand for the page's user or workspace. */
export type ViewerMismatch = "other-user" | "other-workspace";
