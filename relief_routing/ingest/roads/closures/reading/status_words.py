"""The words of a status. A model translated them.

Languages come in this order: English, Spanish, Portuguese, French, Turkish, Indonesian, Arabic,
Japanese, Chinese, Korean, Ukrainian, Russian, German, Italian, Hindi and Bengali. Accents and
letter case need no variants. Of two phrases that start alike, the longer is taken.

A status that has any other word closes its road. So a missing word is safe, and a wrong one in
`OPEN`, `UNDAMAGED`, `DETOUR` or `FILLERS` is not.
"""

OPEN = """open, opened, reopened, re opened, passable, trafficable, drivable, driveable, accessible,
    clear, cleared, unblocked, not closed, not blocked, no longer closed, no closure, lifted,
    closure lifted, closure removed, no restriction, no restrictions, unrestricted,
    all lanes open shift left, all lanes open shift right,
    abierto, abierta, reabierto, reabierta, transitable, habilitado, habilitada, despejado,
    despejada, libre, sin restricciones, sin restricción,
    aberto, aberta, reaberto, reaberta, transitável, trafegável, liberado, liberada, livre,
    desbloqueado, desbloqueada, desobstruído, desobstruída, sem bloqueio, sem restrições,
    ouvert, ouverte, rouvert, rouverte, réouvert, réouverte, praticable, dégagé, dégagée, rétablie,
    açık, açıldı, geçilebilir,
    buka, dibuka, terbuka, dapat dilalui, bisa dilalui, dapat dilewati, bisa dilewati, lancar,
    مفتوح, مفتوحة, سالك, سالكة, أعيد فتحه, أعيد فتحها, تم فتحه,
    通行可, 通行可能, 開通, 開通済, 開通済み, 解除, 解除済, 解除済み, 通行止め解除, 通行止解除,
    規制解除, 規制なし, 通行再開,
    开放, 開放, 畅通, 暢通, 可通行, 可以通行, 恢复通行, 恢復通行, 正常通行, 已通车, 已抢通,
    개방, 개통, 재개통, 통행 가능, 통행 재개, 통제 해제, 해제,
    відкрито, відкрита, відкритий, проїзна, проїзний, рух відновлено,
    открыто, открыта, открыт, проезжая, проезжий, движение восстановлено,
    offen, geöffnet, frei, freigegeben, befahrbar, passierbar, aufgehoben, sperrung aufgehoben,
    nicht gesperrt,
    aperto, aperta, riaperto, riaperta, transitabile, percorribile,
    खुला, खुली, चालू, খোলা, চালু, চলাচলযোগ্য, চলাচলের উপযোগী"""

UNDAMAGED = """undamaged, not damaged, no damage, no visible damage, not affected, unaffected,
    intact, normal, good, negligible to slight damage, inactive, resolved, ended, expired,
    cancelled, canceled,
    sin daño, sin daños, sin daños visibles, sin afectación, no afectada, intacto, intacta,
    inactivo, resuelto,
    sem dano, sem danos, sem danos visíveis, inativo, resolvido,
    intacte, non endommagé, non endommagée, aucun dégât, sans dégâts, aucun dommage, normale,
    hasarsız, hasar yok, tidak rusak, baik, غير متضرر, غير متضررة, سليم, سليمة, لا ضرر,
    被害なし, 異常なし, 无损坏, 未受损, 完好, 正常, 피해 없음, 정상,
    не пошкоджено, непошкоджена, без пошкоджень, не повреждена, не поврежден, без повреждений,
    unbeschädigt, keine schäden, intakt, nessun danno, non danneggiato, non danneggiata, intatto,
    intatta, कोई क्षति नहीं, सामान्य, অক্ষত, স্বাভাবিক"""
"""These open a road only if nothing else is said of it. Some say that an event is over."""

DETOUR = """detour, diversion, detour route, diversion route, alternative route, alternate route,
    desvío, ruta alterna, ruta alternativa, rota alternativa, déviation, alternatif güzergah,
    servis yolu, jalur alternatif, jalan alternatif, pengalihan, تحويلة, طريق بديل, 迂回路, 迂回,
    绕行, 绕行路线, 우회로, 우회, об'їзд, объезд, umleitung, deviazione, percorso alternativo,
    वैकल्पिक मार्ग, বিকল্প পথ"""

SHUT = """closed, closure, shut, blocked, roadblock, impassable, unpassable, inaccessible, cut,
    cut off, no access, no entry, destroyed, collapsed, washed out, washed away,
    to clear, to open, all lane closed, all lane closure, both lane closed, both lane closure,
    cerrado, cerrada, cierre, bloqueado, bloqueada, bloqueo, intransitable, cortado, cortada,
    interrumpido, interrumpida, inhabilitada, destruido, destruida, colapsado, colapsada, sin paso,
    fechado, fechada, interditado, interditada, interdição, bloqueio, intransitável, interrompida,
    fermé, fermée, fermeture, barré, barrée, bloqué, bloquée, coupé, coupée, impraticable, détruit,
    détruite, effondré, effondrée,
    kapalı, kapandı, kapatıldı, geçilemez, geçilmez, yıkık, yıkıldı, çöktü,
    tutup, ditutup, tertutup, putus, terputus, ambruk, runtuh,
    مغلق, مغلقة, مقطوع, مقطوعة, مسدود, مدمر, منهار,
    通行止め, 通行止, 通行不可, 通行不能, 閉鎖, 崩落, 落橋,
    封闭, 封閉, 关闭, 關閉, 中断, 中斷, 禁止通行, 无法通行, 無法通行, 不可通行, 坍塌,
    폐쇄, 통제, 차단, 통행 불가, 통행 금지, 붕괴,
    закрито, закрита, закритий, перекрито, перекрита, непроїзна, зруйновано, зруйнований,
    закрыто, закрыта, закрыт, перекрыто, перекрыта, перекрыт, непроезжая, разрушен, разрушена,
    gesperrt, sperrung, vollsperrung, geschlossen, unpassierbar, unbefahrbar, zerstört,
    chiuso, chiusa, interrotto, interrotta, bloccata, intransitabile, impraticabile, crollato,
    बंद, अवरुद्ध, বন্ধ, অবরুদ্ধ, চলাচলের অযোগ্য"""

HAZARD = """damaged, possibly damaged, moderately damaged, highly damaged, severely damaged,
    flooded, flood, flooding, under water, submerged, landslide, debris,
    dañado, dañada, inundado, inundada, derrumbe, deslizamiento,
    danificado, danificada, alagado, alagada, deslizamento, endommagé, endommagée, inondé, inondée,
    hasarlı, heyelan, rusak, banjir, tergenang, longsor, متضرر, متضررة, مغمور,
    冠水, 損傷, 土砂崩れ, 受损, 积水, 塌方, 파손, 침수, 산사태,
    пошкоджено, пошкоджена, затоплено, затоплена, повреждена, поврежден,
    beschädigt, überflutet, danneggiato, danneggiata, allagata, frana,
    क्षतिग्रस्त, जलमग्न, ক্ষতিগ্রস্ত, প্লাবিত"""

IN_FORCE = """active, current, ongoing, in effect, in force, confirmed, planned, activo, activa,
    vigente, ativo, ativa, actif, en cours, aktif, نشط, 実施中, 生效, 진행 중, активний, активно,
    действует, aktiv, attivo, attiva, सक्रिय, সক্রিয়"""

RESTRICTED = """restricted, restriction, restrictions, limited, limit, weight limit, height limit,
    weight restricted, height restricted, weight restriction, height restriction, max, maximum,
    max weight, max height, up to, closed to vehicles over, closed over, no vehicles over,
    restringido, restringida, restricción, restricciones, limitado, limitada, límite, hasta,
    restrito, restrita, restrição, restrições, até, restreint, restreinte, limitée,
    kısıtlı, sınırlı, terbatas, dibatasi, مقيد, مقيدة, محدود,
    規制, 通行規制, 制限, 重量制限, 高さ制限, 限行, 限制, 限制通行, 限重, 限高,
    제한, 통행 제한, 중량 제한, 높이 제한, обмежено, обмежений, обмеження, ограничено, ограничен,
    ограничение, eingeschränkt, beschränkt, limitato, limitata, प्रतिबंधित, सीमित, সীমিত"""

LIGHT_ONLY = """light vehicles only, light vehicles, cars only, no trucks, no lorries, no hgv,
    no hgvs, no heavy vehicles, closed to trucks, closed to lorries, closed to heavy vehicles,
    solo vehículos livianos, solo vehículos ligeros, solo livianos, cerrado a camiones,
    somente veículos leves, apenas veículos leves, veículos leves,
    véhicules légers uniquement, véhicules légers, interdit aux poids lourds,
    ağır vasıtaya kapalı, hanya kendaraan ringan, للمركبات الخفيفة فقط, 大型車通行止め,
    大型車通行止, 禁止货车通行, 화물차 통행 금지, тільки легкові, только легковые, nur pkw,
    für lkw gesperrt, solo veicoli leggeri, केवल हल्के वाहन, শুধু হালকা যানবাহন"""

SLOW = """slow, slowed, caution, with care, delays, one lane, single lane, one lane closed,
    left lane closed, right lane closed,
    lane closed, lane closure, some lanes closed, some lanes closed merge left,
    some lanes closed merge right, some lanes closed split, alternating one way, flagging,
    temporary traffic signal,
    lento, precaución, un carril, paso alterno, meia pista, pare e siga, atenção,
    circulation alternée, prudence, tek şerit, buka tutup, satu lajur, بحذر, 片側交互通行, 徐行,
    缓行, 单车道通行, 서행, одна смуга, одна полоса, einspurig, halbseitig gesperrt,
    senso unico alternato, धीमा, ধীর"""

PARTLY = """partly, partially, partial, parcial, parcialmente, partiel, partielle, partiellement,
    kısmen, sebagian, جزئيا, جزئي, 一部, 部分, 부분, частково, частично, teilweise, parzialmente,
    आंशिक, आंशिक रूप से, আংশিক"""

NOT = """not, no, non, never, não, pas, değil, tidak, tak, belum, غير, لا, ليس, 不, 未, 不可,
    불가, не, nicht, नहीं, না, নয়"""

FILLERS = """road, street, bridge, route, traffic, all, lanes, vehicles, is, now, again, fully,
    completely, to, for, the, and, but, with, both, directions,
    vía, carretera, camino, puente, paso, tránsito, al, con, y, pero, totalmente, total,
    estrada, rodovia, pista, ponte, tráfego, ao, com, e, para, pont, circulation, à, la, avec,
    yol, trafiğe, ulaşıma, yeniden, jalan, jembatan, sudah, kembali, الطريق, طريق, الجسر,
    全面, 中, 道路, 已, 도로, 전면, 됨, дорога, рух, міст, проїзд, движение, мост, проезд,
    straße, brücke, wieder, strada, traffico, सड़क, मार्ग, है, রাস্তা, সড়ক, আছে"""
"""Words that change nothing."""

YES = """yes, y, true, t, sí, sim, s, oui, evet, ya, نعم, はい, 可, 是, 예, 네, так, да, ja, हाँ,
    हां, হ্যাঁ"""
NO = """no, n, false, f, não, non, hayır, tidak, لا, いいえ, 否, 不可, 아니오, 아니요, ні, нет,
    nein, नहीं, না"""
