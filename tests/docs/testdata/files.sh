dopusk init
printf 'designation,label\nАБВГ.468332.001 СБ,open\n' | dopusk import -
mkdir --parents scans/2009 backups
echo drawing >'scans/2009/АБВГ.468332.001 СБ.pdf'
echo schematic >'scans/2009/АБВГ.468332.001 Э3.pdf'
run
run
dopusk verify --state new-state
