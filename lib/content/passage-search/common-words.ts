/** Stop words: they say nothing about a question's topic. */
export const COMMON_WORDS = new Set(
  `a about after again all also am an and any are as at be because been before but by can could did do does for from get
  give had has have he hello her here hi him his how i if in into is it its just know let like make many me more most much
  my need no not now of on one only or other our out please said say she should so some tell than thank thanks that the
  their them then there these they this those to told too up us use very want was we were what when where which who why
  will with would yes you your sure really explain translate summarize summarise document documents file wondering
  什么 怎么 怎样 如何 为什么 哪里 哪个 哪些 多少 我们 你们 他们 我的 你的 这个 那个 这些 那些 一个 一下
  可以 是否 是不是 有没有 没有 请问 告诉 知道 还是 就是 以及 关于 时候 你好 谢谢 多久 怎么样 需要 总结 概括 文档 文件 这份 确定 翻译`.split(
    /\s+/,
  ),
);

/** Words that affect ranking, but are too common to make a passage relevant alone. The English ones are stems. */
export const EVERYDAY_WORDS = new Set(
  `work wai thing time dai week month year todai tomorrow first second third last next new old good best long go take
  come see find think mean happen peopl on two three part place help 工作 申请 时间 今天 明天 上午 下午 晚上 问题 事情 东西
  情况 一次 一起 现在 应该 可能 进行 使用`.split(/\s+/),
);
