// What Emacs 28 answers for every character. Each entry is the first code point of a run, in hex, and the run's value.

/** `char-syntax` in the standard syntax table. `-` is whitespace, `q` a string quote and `e` an escape. */
export const SYNTAX_RUNS = `
  0:. 9:- b:. c:- e:. 20:- 21:. 22:q 23:. 24:w 26:_ 27:. 28:( 29:) 2a:_ 2c:. 2d:_ 2e:. 2f:_ 30:w 3a:. 3c:_ 3f:. 41:w
  5b:( 5c:e 5d:) 5e:. 5f:_ 60:. 61:w 7b:( 7c:_ 7d:) 7e:. 80:w a0:- a1:. a2:_ a5:w a6:_ a7:. a8:_ ab:. ac:_ b2:w b4:_
  b5:w b6:_ b9:w ba:_ bb:. bc:_ bf:. c0:w d7:_ d8:w f7:_ f8:w 2c7:_ 2c8:w 2c9:_ 2ca:w 2d0:_ 2d1:w 2d8:_ 2dc:w 2dd:_
  2de:w 384:_ 386:w 5be:. 5bf:w 5c0:. 5c1:w 5c3:. 5c4:w 5c6:. 5c7:w 5f3:. 5f5:w e2f:_ e30:w e3f:_ e40:w e46:_ e47:w
  e4f:_ e50:w e5a:_ e5c:w eaf:_ eb0:w ec6:_ ec7:w f00:. f0c:w f0d:. f19:w f1a:. f20:w f34:. f35:w f36:. f37:w f38:.
  f40:w f7f:. f80:w f85:. f86:w fbe:. fd0:w 1361:. 1369:w 2000:- 200c:. 2028:w 202f:- 2030:. 2039:_ 203b:. 2044:_
  2045:( 2046:) 2047:. 2052:_ 2053:. 205f:- 2060:w 207d:( 207e:) 207f:w 208d:( 208e:) 208f:w 20ac:_ 20ad:w 2103:_
  2104:w 2109:_ 210a:w 2116:. 2117:w 2121:_ 2123:w 2153:_ 2155:w 215b:_ 215f:w 2190:_ 2329:( 232a:) 232b:_ 23b4:(
  23b5:) 23b6:_ 2450:w 2460:_ 246f:w 2474:_ 24b6:w 2500:_ 254c:w 2592:_ 2593:w 25a0:_ 25a2:w 25a3:_ 25aa:w 25b2:_
  25b4:w 25b6:_ 25b8:w 25bc:_ 25be:w 25c0:_ 25c2:w 25c6:_ 25c9:w 25cb:_ 25cc:w 25ce:_ 25d2:w 25ef:_ 25f0:w 2605:_
  2607:w 260e:_ 2610:w 261c:_ 261d:w 261e:_ 261f:w 2640:_ 2641:w 2642:_ 2643:w 2660:_ 2662:w 2663:_ 2666:w 2667:_
  266b:w 266c:_ 266e:w 266f:_ 2670:w 2768:( 2769:) 276a:( 276b:) 276c:( 276d:) 276e:w 2770:( 2771:) 2772:( 2773:)
  2774:( 2775:) 2776:w 27e6:( 27e7:) 27e8:( 27e9:) 27ea:( 27eb:) 27ec:w 2983:( 2984:) 2985:( 2986:) 2987:( 2988:)
  2989:( 298a:) 298b:( 298c:) 298d:( 298e:) 298f:( 2990:) 2991:( 2992:) 2993:( 2994:) 2995:( 2996:) 2997:( 2998:)
  2999:w 29fc:( 29fd:) 29fe:w 2a00:_ 2c00:w 2e00:. 2e80:w 3000:- 3001:. 3004:w 3008:( 3009:) 300a:( 300b:) 300c:(
  300d:) 300e:( 300f:) 3010:( 3011:) 3012:_ 3014:( 3015:) 3016:( 3017:) 3018:( 3019:) 301a:( 301b:) 301c:_ 301d:w
  30fb:. 30fc:w 3200:_ 321d:w 3220:_ 322a:w 3260:_ 327c:w 327e:_ 3280:w 3380:_ 3385:w 3388:_ 33cb:w 33cf:_ 33d1:w
  33d3:_ 33d4:w 33d6:_ 33d7:w 33d8:_ 33d9:w 33db:_ 33de:w aadb:_ aae0:w fd3e:( fd3f:) fd40:w fe35:( fe36:) fe37:(
  fe38:) fe39:( fe3a:) fe3b:( fe3c:) fe3d:( fe3e:) fe3f:( fe40:) fe41:( fe42:) fe43:( fe44:) fe45:w fe59:( fe5a:)
  fe5b:( fe5c:) fe5d:( fe5e:) fe5f:w ff01:. ff04:_ ff05:. ff08:( ff09:) ff0a:. ff0b:_ ff0c:. ff10:w ff1a:. ff1c:_
  ff1f:. ff21:w ff3b:( ff3c:_ ff3d:) ff3e:_ ff41:w ff5b:( ff5c:_ ff5d:) ff5e:_ ff5f:( ff60:) ff61:. ff62:( ff63:)
  ff64:. ff66:w ffe0:_ ffe4:w ffe5:_ ffe6:w 1fb00:_ 1fbcb:. 1fc00:w`;

/** `char-script-table`, which goes by block and so differs from Unicode's scripts. */
export const SCRIPT_RUNS = `
  0:latin 80:nil a0:latin 250:phonetic 2b0:latin 370:greek 3e2:coptic 3f0:greek 400:cyrillic 530:armenian 590:hebrew
  600:arabic 700:syriac 750:arabic 780:thaana 7c0:nko 800:samaritan 840:mandaic 860:syriac 870:arabic 900:devanagari
  980:bengali a00:gurmukhi a80:gujarati b00:oriya b80:tamil c00:telugu c80:kannada d00:malayalam d80:sinhala e00:thai
  e80:lao f00:tibetan 1000:burmese 10a0:georgian 1100:hangul 1200:ethiopic 13a0:cherokee 1400:canadian-aboriginal
  1680:ogham 16a0:runic 1700:tagalog 1720:hanunoo 1740:buhid 1760:tagbanwa 1780:khmer 1800:mongolian
  18b0:canadian-aboriginal 1900:limbu 1950:tai-le 1980:tai-lue 19e0:khmer 1a00:buginese 1a20:tai-tham 1ab0:latin
  1b00:balinese 1b80:sundanese 1bc0:batak 1c00:lepcha 1c50:ol-chiki 1c80:cyrillic 1c90:georgian 1cc0:sundanese
  1cd0:vedic 1d00:phonetic 1dc0:latin 1f00:greek 2000:symbol 231a:emoji 231c:symbol 23e9:emoji 23ed:symbol 23f0:emoji
  23f1:symbol 23f3:emoji 23f4:symbol 25fd:emoji 25ff:symbol 2614:emoji 2616:symbol 2648:emoji 2654:symbol 267f:emoji
  2680:symbol 2693:emoji 2694:symbol 26a1:emoji 26a2:symbol 26aa:emoji 26ac:symbol 26bd:emoji 26bf:symbol 26c4:emoji
  26c6:symbol 26ce:emoji 26cf:symbol 26d4:emoji 26d5:symbol 26ea:emoji 26eb:symbol 26f2:emoji 26f4:symbol 26f5:emoji
  26f6:symbol 26fa:emoji 26fb:symbol 26fd:emoji 26fe:symbol 2705:emoji 2706:symbol 270a:emoji 270c:symbol 2728:emoji
  2729:symbol 274c:emoji 274d:symbol 274e:emoji 274f:symbol 2753:emoji 2756:symbol 2757:emoji 2758:symbol 2795:emoji
  2798:symbol 27b0:emoji 27b1:symbol 27bf:emoji 27c0:symbol 2800:braille 2900:symbol 2b1b:emoji 2b1d:symbol 2b50:emoji
  2b51:symbol 2b55:emoji 2b56:symbol 2c00:glagolitic 2c60:latin 2c80:coptic 2d00:georgian 2d30:tifinagh 2d80:ethiopic
  2de0:cyrillic 2e00:symbol 2e80:han 2fe0:nil 2ff0:ideographic-description 3000:cjk-misc 3040:kana 3100:bopomofo
  3130:hangul 3190:kanbun 31a0:bopomofo 31c0:cjk-misc 31f0:kana 3200:han a000:yi a4d0:lisu a500:vai a640:cyrillic
  a6a0:bamum a700:latin a800:syloti-nagri a830:north-indic-number a840:phags-pa a880:saurashtra a8e0:devanagari
  a900:kayah-li a930:rejang a960:hangul a980:javanese a9e0:burmese aa00:cham aa60:burmese aa80:tai-viet
  aae0:meetei-mayek ab00:ethiopic ab30:latin ab70:cherokee abc0:meetei-mayek ac00:hangul d800:nil f900:han fb00:latin
  fb07:nil fb13:armenian fb18:nil fb1d:hebrew fb50:arabic fe00:emoji fe10:vertical-form fe20:latin fe30:han
  fe50:symbol fe70:arabic ff00:cjk-misc ff61:kana ffa0:hangul ffe0:cjk-misc fff0:nil 10000:linear-b
  10100:aegean-number 10140:ancient-greek-number 10190:ancient-symbol 101d0:phaistos-disc 10200:nil 10280:lycian
  102a0:carian 102e0:coptic 10300:old-italic 10330:gothic 10350:old-permic 10380:ugaritic 103a0:old-persian 103e0:nil
  10400:deseret 10450:shavian 10480:osmanya 104b0:osage 10500:elbasan 10530:caucasian-albanian 10570:vithkuqi
  105c0:nil 10600:linear-a 10780:latin 107c0:nil 10800:cypriot-syllabary 10840:aramaic 10860:palmyrene 10880:nabataean
  108b0:nil 108e0:hatran 10900:phoenician 10920:lydian 10940:nil 10980:meroitic 10a00:kharoshthi
  10a60:old-south-arabian 10a80:old-north-arabian 10aa0:nil 10ac0:manichaean 10b00:avestan
  10b40:inscriptional-parthian 10b60:inscriptional-pahlavi 10b80:psalter-pahlavi 10bb0:nil 10c00:old-turkic 10c50:nil
  10c80:old-hungarian 10d00:hanifi-rohingya 10d40:nil 10e60:rumi-number 10e80:yezidi 10ec0:nil 10f00:old-sogdian
  10f30:sogdian 10f70:old-uyghur 10fb0:chorasmian 10fe0:elymaic 11000:brahmi 11080:kaithi 110d0:sora-sompeng
  11100:chakma 11150:mahajani 11180:sharada 111e0:sinhala-archaic-number 11200:khojki 11250:nil 11280:multani
  112b0:khudawadi 11300:grantha 11380:nil 11400:newa 11480:tirhuta 114e0:nil 11580:siddham 11600:modi 11660:mongolian
  11680:takri 116d0:nil 11700:ahom 11750:nil 11800:dogra 11850:nil 118a0:warang-citi 11900:dives-akuru 11960:nil
  119a0:nandinagari 11a00:zanabazar-square 11a50:soyombo 11ab0:canadian-aboriginal 11ac0:pau-cin-hau 11b00:nil
  11c00:bhaiksuki 11c70:marchen 11cc0:nil 11d00:masaram-gondi 11d60:gunjala-gondi 11db0:nil 11ee0:makasar 11f00:nil
  11fb0:lisu 11fc0:tamil 12000:cuneiform 12400:cuneiform-numbers-and-punctuation 12480:cuneiform 12550:nil
  12f90:cypro-minoan 13000:egyptian 13440:nil 14400:anatolian 14680:nil 16800:bamum 16a40:mro 16a70:tangsa
  16ad0:bassa-vah 16b00:pahawh-hmong 16b90:nil 16e40:medefaidrin 16ea0:nil 16f00:miao 16fa0:nil 16fe0:symbol
  17000:tangut 18800:tangut-components 18b00:khitan-small-script 18d00:tangut 18d80:nil 1aff0:kana 1b170:nushu
  1b300:nil 1bc00:duployan-shorthand 1bcb0:nil 1cf00:znamenny-musical-notation 1cfd0:nil
  1d000:byzantine-musical-symbol 1d100:musical-symbol 1d200:ancient-greek-musical-notation 1d250:nil
  1d2e0:mayan-numeral 1d300:tai-xuan-jing-symbol 1d360:counting-rod-numeral 1d380:nil 1d400:mathematical
  1d800:sutton-sign-writing 1dab0:nil 1df00:latin 1e000:glagolitic 1e030:nil 1e100:nyiakeng-puachue-hmong 1e150:nil
  1e290:toto 1e2c0:wancho 1e300:nil 1e7e0:ethiopic 1e800:mende-kikakui 1e8e0:nil 1e900:adlam 1e960:nil
  1ec70:indic-siyaq-number 1ecc0:nil 1ed00:ottoman-siyaq-number 1ed50:nil 1ee00:arabic 1ef00:nil 1f000:mahjong-tile
  1f004:emoji 1f005:mahjong-tile 1f030:domino-tile 1f0a0:playing-cards 1f0cf:emoji 1f0d0:playing-cards 1f100:symbol
  1f18e:emoji 1f18f:symbol 1f191:emoji 1f19b:symbol 1f1e6:emoji 1f200:han 1f201:emoji 1f202:han 1f21a:emoji 1f21b:han
  1f22f:emoji 1f230:han 1f232:emoji 1f237:han 1f238:emoji 1f23b:han 1f250:emoji 1f252:han 1f300:emoji 1f321:symbol
  1f32d:emoji 1f336:symbol 1f337:emoji 1f37d:symbol 1f37e:emoji 1f394:symbol 1f3a0:emoji 1f3cb:symbol 1f3cf:emoji
  1f3d4:symbol 1f3e0:emoji 1f3f1:symbol 1f3f4:emoji 1f3f5:symbol 1f3f8:emoji 1f43f:symbol 1f440:emoji 1f441:symbol
  1f442:emoji 1f4fd:symbol 1f4ff:emoji 1f53e:symbol 1f54b:emoji 1f54f:symbol 1f550:emoji 1f568:symbol 1f57a:emoji
  1f57b:symbol 1f595:emoji 1f597:symbol 1f5a4:emoji 1f5a5:symbol 1f5fb:emoji 1f650:symbol 1f680:emoji 1f6c6:symbol
  1f6cc:emoji 1f6cd:symbol 1f6d0:emoji 1f6d3:symbol 1f6d5:emoji 1f6d8:symbol 1f6dd:emoji 1f6e0:symbol 1f6eb:emoji
  1f6ed:symbol 1f6f4:emoji 1f6fd:symbol 1f7e0:emoji 1f7ec:symbol 1f7f0:emoji 1f7f1:symbol 1f90c:emoji 1f93b:symbol
  1f93c:emoji 1f946:symbol 1f947:emoji 1fa00:chess-symbol 1fa70:emoji 1fa75:symbol 1fa78:emoji 1fa7d:symbol
  1fa80:emoji 1fa87:symbol 1fa90:emoji 1faad:symbol 1fab0:emoji 1fabb:symbol 1fac0:emoji 1fac6:symbol 1fad0:emoji
  1fada:symbol 1fae0:emoji 1fae8:symbol 1faf0:emoji 1faf7:symbol 1fc00:nil 20000:han 2a6e0:nil 2a700:han 2ebf0:nil
  2f800:han 2fa20:nil 30000:han 31350:nil`;
