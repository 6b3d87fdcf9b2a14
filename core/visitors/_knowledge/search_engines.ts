/** The search engines, and the parameters of their URLs that hold the words. */

/** By those parameters, the hosts. `*` is any country's domain, such as `com`, `de` or `co.uk`. */
const ENGINES: Readonly<Record<string, string>> = {
  "q,as_q": "google.* encrypted.google.* images.google.* news.google.* scholar.google.* " +
    "cse.google.* com.google.android.googlequicksearchbox",
  "q": "bing.com cn.bing.com global.bing.com search.live.com search.msn.* duckduckgo.com " +
    "html.duckduckgo.com lite.duckduckgo.com ecosia.org search.brave.com qwant.com kagi.com " +
    "lite.qwant.com mojeek.com ask.com *.ask.com search.seznam.cz search.daum.net so.com " +
    "sm.cn go.mail.ru swisscows.com presearch.com you.com perplexity.ai dogpile.com",
  "p,q": "search.yahoo.* *.search.yahoo.*",
  "q,query": "search.aol.* startpage.com search.lycos.* nova.rambler.ru",
  "query,keyword": "search.naver.com sogou.com wap.sogou.com coccoc.com petalsearch.com",
  "wd,word,kw": "baidu.com image.baidu.com",
  "text": "yandex.* images.yandex.* ya.ru",
  "MT": "search.goo.ne.jp",
};

const COUNTRY_DOMAIN = String.raw`(com|[a-z]{2}|com?\.[a-z]{2})`;

function hostPattern(host: string): string {
  return host.replaceAll(".", "\\.").replace(/^\*/, "[a-z]+").replace(/\*$/, COUNTRY_DOMAIN);
}

const PATTERNS = Object.entries(ENGINES).map(([parameters, hosts]) => {
  const choices = hosts.split(" ").map(hostPattern).join("|");
  return { parameters, pattern: new RegExp(String.raw`^(www\d?\.|m\.)?(${choices})\.?$`, "i") };
});

/** The parameters with commas between them, or nothing if the host is no search engine. */
export function searchParameters(host: string): string {
  return PATTERNS.find(({ pattern }) => pattern.test(host))?.parameters ?? "";
}
