"""The word lists and abbreviations that English gives to the rules of all languages."""

from lexspark.corpus.text.language import table, word_set
from lexspark.corpus.text.numbers import NumberedLanguage
from lexspark.corpus.text.numerals import stems

MONTHS = "january february march april may june july august september october november december"
SHORT_MONTHS = {month[:3]: month for month in MONTHS.split()} | {"sept": "september"}
ADVERBS = word_set("""last next more less worth back ago away apart later earlier spent paid short
    higher lower high long wide deep tall north south east west plus just only even now today said
    goes went comes came going coming compared versus vs left says thus perhaps always
    online overall apiece combined total almost extra instead alone""")
PERIODS = word_set("second minute hour day night week month year barrel gallon share head")


class EnglishWords(NumberedLanguage):
    locale = "en"
    decimal_mark = "."
    group_marks = ","
    day_first = False
    months = tuple(MONTHS.split())
    function_words = word_set("""
        a an the this that these those some any no every each either neither all both another such
        i me my mine myself you your yours yourself he him his himself she her hers herself it its
        itself we us our ours ourselves they them their theirs themselves who whom whose which what
        there where when why how about above across after against along amid among around as at
        before behind below beneath beside between beyond by despite down during except for from in
        inside into near of off on onto out outside over per since through throughout to toward
        towards under unlike until up upon via with within without and or but nor so yet if because
        although though while whereas whether unless than not am is are was were be been being have
        has had having do does did will would shall should can cannot could may might must i'm i've
        i'll i'd you're you've you'll you'd he's he'll he'd she's she'll she'd it's it'll we're
        we've we'll we'd they're they've they'll they'd that's there's what's who's let's isn't
        aren't wasn't weren't haven't hasn't hadn't don't doesn't didn't won't wouldn't can't
        couldn't shouldn't""")
    starters = word_set("""however meanwhile also now then still here many most more other others
        one even just last earlier later instead according asked only several yes well""")
    always_capital = word_set("i i'm i've i'll i'd")
    titles = table("""
        Mr. Mr MR. MR=Mister, Mrs. Mrs=Mrs., Ms. Ms=Ms., Messrs.=Messrs.,
        Dr. Dr DR.=Doctor, Drs.=Doctors,
        Prof.=Professor, Sen.=Senator, Sens.=Senators, Rep.=Representative,
        Reps.=Representatives, Gov.=Governor, Govs.=Governors, Pres.=President, Gen.=General,
        Lt.=Lieutenant, Col.=Colonel, Maj.=Major, Capt.=Captain, Sgt.=Sergeant, Adm.=Admiral,
        Cmdr.=Commander, Cpl.=Corporal, Pvt.=Private, Pfc.=Private First Class, Spc.=Specialist,
        Brig.=Brigadier, Rev.=Reverend, Hon.=Honorable, Atty.=Attorney, Supt.=Superintendent,
        Det.=Detective, Sec.=Secretary, Mt.=Mount, Ft.=Fort, vs. vs VS VS. v.=versus,
        e.g.=for example, i.e.=that is, approx.=approximately, cf.=compare, Amb.=Ambassador,
        Fr.=Father, Msgr.=Monsignor, Asst.=Assistant, Insp.=Inspector, incl.=including""")
    abbreviations = table("""
        Jan.=January, Feb. Feb=February, Mar.=March, Apr.=April, Jun.=June, Jul.=July,
        Aug. Aug=August, Sep. Sept. Sept=September, Oct. Oct=October, Nov. Nov=November,
        Dec. Dec=December, Jr. Jr=Junior, Sr. Sr=Senior, Inc. Inc=Inc., Corp. Corp=Corp.,
        Co.=Company, Ltd. Ltd=Limited, Bros.=Brothers, Dept.=Department, Ave.=Avenue,
        Blvd.=Boulevard, Rd.=Road, etc. etc=et cetera, Ph.D. Ph.D PhD=Ph.D., US=U.S., UK=U.K.,
        UN=U.N., DC=D.C., WWII=World War Two, WWI=World War One, govt=government, mln MLN=million,
        dlrs DLRS=dollars, dlr DLR=dollar, pct PCT=percent, cts CTS=cents, stg STG=sterling,
        INC=Inc., CORP=Corp., LTD=Limited, shr SHR=share, shrs SHRS=shares, qtr QTR=quarter,
        qtly qtrly QTLY=quarterly, mths MTHS=months, avg=average, Oper=Operating, bln BLN=billion,
        Apr Apl=April, Mch=March, Jne=June, Jly=July, unch UNCH=unchanged, Div=Dividend,
        mth=month, qtrs=quarters, Ttl=Total, Assn.=Association, Univ.=University,
        oper=operating, OPER=Operating, Qtr=Quarter, Qtly=Quarterly, Avg=Average, Hvy=Heavy,
        untrd=untraded, unq=unquoted, prev=previous, Prev=Previous, yr=year, yrs=years, wks=weeks,
        ov=over, bpd=barrels per day, dwt=deadweight tons, bcf=billion cubic feet,
        mcf=thousand cubic feet, cwt=hundredweight, lbs=pounds, lb=pound, bbls=barrels,
        bbl=barrel,
        Ala.=Alabama, Ariz.=Arizona,
        Ark.=Arkansas, Calif. Calif=California, Colo.=Colorado, Conn.=Connecticut, Del.=Delaware,
        Fla. Fla=Florida, Ga.=Georgia, Ill.=Illinois, Ind.=Indiana, Kan. Kans.=Kansas, Ky.=Kentucky,
        La.=Louisiana, Md.=Maryland, Mass.=Massachusetts, Mich.=Michigan, Minn.=Minnesota,
        Miss.=Mississippi, Mo.=Missouri, Mont.=Montana, Neb.=Nebraska, Nev.=Nevada, Okla.=Oklahoma,
        Ore.=Oregon, Pa.=Pennsylvania, Tenn.=Tennessee, Tex.=Texas, Vt.=Vermont, Va.=Virginia,
        Wash.=Washington, Wis. Wisc.=Wisconsin, Wyo.=Wyoming, W.Va.=West Virginia, N.Y.=New York,
        N.J.=New Jersey, N.H.=New Hampshire, N.M.=New Mexico, N.C.=North Carolina,
        S.C.=South Carolina, N.D.=North Dakota, S.D.=South Dakota, R.I.=Rhode Island""")
    not_abbreviations = word_set("""ADM. ARK. COL. CONN. DEL. DET. HON. ILL. IND. MASS. MISS. ORE.
        PFC. SEC. SPC. WASH.""")
    labels = (
        table("""No. no. NO.=number, Nos. nos.=numbers, p. pg.=page, pp. pp=pages, vol.=volume,
        vols.=volumes, fig.=figure, figs.=figures, ch. chap.=chapter, Art.=Article, Sec.=Section,
        para.=paragraph, ext.=extension, tel.=telephone, apt.=apartment, Prop.=Proposition,
        Rte. Rt.=Route, Hwy. Hwy=Highway, c. ca.=circa, est.=estimated, Ep.=Episode,
        Revs=Revenues, div=dividend""")
        | {
            form: month.capitalize()
            for short, month in SHORT_MONTHS.items()
            for form in (short.capitalize(), short.upper())
            if short != month
        }
        | {short: month for short, month in SHORT_MONTHS.items() if short not in ("mar", "may")}
    )
    glue = table("""point dot=point, dot_com=dot, minus=minus, to ratio season=to, and=and, or=or,
        of time_and=, number=number, half=a half, per=per, by=by, slash=slash, out_of=out of,
        power=to the power of, about=about, below=less than, above=more than""")
    cents = table("*=cent/cents, pound=penny/pence")
    thousand = "thousand"
    scales = table("""thousand=thousand, million Million MILLION mln MLN=million,
        billion Billion BILLION bn bln=billion, trillion Trillion TRILLION tn trn=trillion""")
    money_scales = table("""k K=thousand, m M mn MM mil=million, b B BN Bn bil=billion,
        T t tr=trillion, lakh=lakh, crore=crore""")
    own_units = table("""mi=mile/miles, yd yds=yard/yards, hr hrs=h, sqm=m², sqft=ft²,
        gal=gallon/gallons, mo MO=month/months, wk wks=week/weeks,
        bu=bushel/bushels, shr=share/shares,
        mpg=miles per gallon, bbl bbls=barrel/barrels, bpd=barrels per day, hp=horsepower,
        pt pts=point/points, bps=basis points, ct=cent/cents, yr yrs=year/years, pc=%,
        tsp=teaspoon/teaspoons, tbsp=tablespoon/tablespoons""") | {
        f"sq{dot} {short}": f"square {one}/square {many}"
        for dot in ("", ".")
        for short, one, many in (
            ("ft", "foot", "feet"),
            ("m", "meter", "meters"),
            ("km", "kilometer", "kilometers"),
            ("mi", "mile", "miles"),
        )
    }
    price_words = table("dollars dlrs dlr DLRS=$, euros=€")
    per_words = PERIODS | word_set("tonne ton acre person mile pound")
    not_nouns = ADVERBS
    before_one = word_set("per a each")
    weekdays = word_set("monday tuesday wednesday thursday friday saturday sunday")
    date_cues = word_set("on since until dated")
    partitives = word_set("of")
    denominators = frozenset((2, 3, 4, 5, 6, 8, 16, 32, 64))
    weather = stems("temperat heat hot warm cold cool degree fever highs lows mercury oven freez")
