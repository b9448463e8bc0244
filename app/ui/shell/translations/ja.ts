<?xml version='1.0' encoding='utf-8'?>
<TS version="2.1" language="ja"><context><name>Hullbooth</name><message><source>confirmed by the operator</source><translation>confirmed by the operator</translation></message>
<message><source>stepped in, under the notice</source><translation>stepped in, under the notice</translation></message>
<message><source>{0}, for everyone on the stage</source><translation>{0:tr}（ステージ上の全員）</translation></message>
<message><source>We record video of you, your height and build, and how you move.</source><translation>あなたの映像、身長と体格、動きを記録します。</translation></message>
<message><source>We record your outline, your height and build, and how you move, but no video.</source><translation>あなたの輪郭、身長と体格、動きを記録します。映像は残しません。</translation></message>
<message><source>A group is one visit. Everyone on the stage must agree, and any of you may have it deleted.</source><translation>グループは 1 回の来場として扱います。ステージ上の全員の同意が必要で、どなたでも削除を求めることができます。</translation></message>
<message><source>Your avatar takes the colours of your clothes, hair and skin.</source><translation>アバターには、あなたの服・髪・肌の色を使います。</translation></message>
<message><source>Your avatar may walk in other visitors' scenes on the booth's screens, with no name.</source><translation>アバターは、ブースの画面でほかの来場者のシーンに名前なしで登場することがあります。</translation></message>
<message><source>Whoever has your QR code can fetch your avatar's clip on the booth's network.</source><translation>あなたの QR コードを持つ人は、ブースのネットワークでアバターの動画を受け取れます。</translation></message>
<message><source>The code works for one hour.</source><translation>コードは 1 時間有効です。</translation></message>
<message><source>The code works for {0} hours.</source><translation>コードは {0} 時間有効です。</translation></message>
<message><source>All this is deleted after one day, or sooner if you ask.</source><translation>これらはすべて 1 日後に、ご希望があればそれより前に削除します。</translation></message>
<message><source>All this is deleted after {0} days, or sooner if you ask.</source><translation>これらはすべて {0} 日後に、ご希望があればそれより前に削除します。</translation></message>
<message><source>All this is kept until you ask us to delete it.</source><translation>これらは、削除のご希望があるまで保存します。</translation></message>
<message><source>{0} is too large: each side may be up to {1} px. Scale it to fit.</source><translation>{0} は大きすぎます。各辺は {1} px までです。縮小してください。</translation></message>
<message><source>{0} is not a readable picture. Give a PNG or JPEG file.</source><translation>{0} は画像として読めません。PNG か JPEG のファイルを指定してください。</translation></message>
<message><source>Open again</source><translation>開き直す</translation></message>
<message><source>Set up…</source><translation>設定…</translation></message>
<message><source>Keep</source><translation>保存</translation></message>
<message><source>Refresh</source><translation>更新</translation></message>
<message><source>Other folder…</source><translation>別のフォルダー…</translation></message>
<message><source>Cameras</source><translation>カメラ</translation></message>
<message><source>The pictures have stopped.</source><translation>映像が止まりました。</translation></message>
<message><source>{0} virtual or recorded cameras, to practise on.</source><translation>練習用の仮想または録画カメラ {0} 台です。</translation></message>
<message><source>No picture from {0}. Check the cable.</source><translation>{0} の映像がありません。ケーブルを確認してください。</translation></message>
<message><source>All {0} are working.</source><translation>{0} 台すべて動作しています。</translation></message>
<message><source>Calibration</source><translation>キャリブレーション</translation></message>
<message><source>The cameras are calibrated.</source><translation>キャリブレーション済みです。</translation></message>
<message><source>Much of a picture differs from its background. Clear the stage, and refresh it.</source><translation>映像の大部分が背景と違います。ステージを空けて背景を更新してください。</translation></message>
<message><source>Background</source><translation>背景</translation></message>
<message><source>It refreshes itself while the stage is empty.</source><translation>ステージが無人の間に自動で更新します。</translation></message>
<message><source>It is in order.</source><translation>問題ありません。</translation></message>
<message><source>Disk</source><translation>ディスク</translation></message>
<message><source>There is room for only {0} more visitors. Free some space.</source><translation>あと {0} 人分しか空きがありません。容量を空けてください。</translation></message>
<message><source>{0} GB free: room for at least {1} visitors.</source><translation>空き {0} GB。{1} 人分以上を保存できます。</translation></message>
<message><source>Camera {0} was not working, and is not in this take.</source><translation>カメラ {0} は動作していなかったため、このテイクに含まれません。</translation></message>
<message><source>Nobody was seen in this visit, so there is nothing to export.</source><translation>この記録には誰も映っていないため、書き出せません。</translation></message>
<message><source>The visits in {0} are open in another Hullbooth. Close that one first.</source><translation>{0} の記録は別の Hullbooth で開かれています。先にそちらを閉じてください。</translation></message>
<message><source>{0} cannot be deleted yet ({1}). Close its files in other programs. Hullbooth will try again by itself.</source><translation>{0} はまだ削除できません（{1}）。他のプログラムでファイルを閉じてください。後で自動的に再試行します。</translation></message>
<message><source>{0} cannot be used ({1}). Check the disk, restore the file from a copy, or choose another folder. The visits' takes are untouched.</source><translation>{0} を使えません（{1}）。ディスクを確認するか、コピーから復元するか、別のフォルダーを選んでください。録画はそのまま残っています。</translation></message>
<message><source>“{0}” is not a network address. Choose one of this computer's, such as 192.168.137.1.</source><translation>「{0}」はネットワークアドレスではありません。192.168.137.1 のような、このコンピューターのアドレスを選んでください。</translation></message>
<message><source>{0} stands for more than one network. Choose the hotspot's address.</source><translation>{0} は複数のネットワークを指します。ホットスポットのアドレスを選んでください。</translation></message>
<message><source>Your avatar</source><translation>あなたのアバター</translation></message>
<message><source>Save the clip</source><translation>動画を保存</translation></message>
<message><source>Save the card</source><translation>カードを保存</translation></message>
<message><source>Save them now. This page works only at the booth, and not for long.</source><translation>今のうちに保存してください。このページはブースでのみ、限られた時間だけ開けます。</translation></message>
<message><source>Your clip is being made. It will appear here by itself.</source><translation>動画を作成しています。できあがると自動で表示されます。</translation></message>
<message><source>This link has ended, or its visit was deleted.</source><translation>このリンクは期限が切れたか、記録が削除されました。</translation></message>
<message><source>The QR codes' server has stopped. Switch it on again in the settings.</source><translation>QR コードのサーバーが停止しました。設定でもう一度オンにしてください。</translation></message>
<message><source>This computer does not have the address {0} now, so visitors get no QR code. Switch the hotspot on, or choose another address.</source><translation>このコンピューターには今アドレス {0} がないため、QR コードは出ません。ホットスポットをオンにするか、別のアドレスを選んでください。</translation></message>
<message><source>Another program is using port {0}, so visitors get no QR code. Choose another port.</source><translation>ポート {0} はほかのプログラムが使用中のため、QR コードは出ません。別のポートを選んでください。</translation></message>
<message><source>Hullbooth may not listen on port {0} of {1} ({2}), so visitors get no QR code. Choose another port.</source><translation>{1} のポート {0} で待ち受けできないため（{2}）、QR コードは出ません。別のポートを選んでください。</translation></message>
<message><source>Someone else was on the stage. Keep it clear, and retake.</source><translation>ステージに別の人がいました。空けてから撮り直してください。</translation></message>
<message><source>The visitor was partly out of view. Ask them to stay near the middle.</source><translation>体の一部が画面から出ていました。中央付近にいるようお願いしてください。</translation></message>
<message><source>The silhouettes did not look like one person. Check for furniture on the stage, and refresh the background.</source><translation>シルエットが一人の人物に見えませんでした。ステージに家具がないか確認し、背景を更新してください。</translation></message>
<message><source>{0} Switch the person network on, or give that part of the room another colour.</source><translation>{0:tr} 人物ネットワークをオンにするか、部屋のその部分の色を変えてください。</translation></message>
<message><source>Nobody was seen. Ask the visitor to come to the middle, and retake.</source><translation>誰も映っていません。中央に来てもらい、撮り直してください。</translation></message>
<message><source>The visitor was lost {0} of the time. Ask them to stay on the stage.</source><translation>{0} の時間、来場者を見失いました。ステージから出ないようお願いしてください。</translation></message>
<message><source>Someone joined after the start. Keep this only if they agree.</source><translation>開始後に加わった人がいます。その人が同意した場合だけ保存してください。</translation></message>
<message><source>The joints are unsure. Ask the visitor to take off a coat or a bag.</source><translation>関節の位置が不確かです。コートやかばんを外してもらってください。</translation></message>
<message><source>The visitor hardly moved. Ask them to wave or stretch.</source><translation>ほとんど動きがありません。手を振ったり、伸びをしたりしてもらってください。</translation></message>
<message><source>Good</source><translation>良好</translation></message>
<message><source>Usable</source><translation>使用可</translation></message>
<message><source>Needs a retake</source><translation>要撮り直し</translation></message>
<message><source>Visitor {0}</source><translation>来場者 {0}</translation></message>
<message><source>Person {0}</source><translation>{0} 人目</translation></message>
<message><source>Height</source><translation>身長</translation></message>
<message><source>Liveliness</source><translation>活発さ</translation></message>
<message><source>Rhythm</source><translation>リズム</translation></message>
<message><source>Speed</source><translation>速さ</translation></message>
<message><source>Captured</source><translation>撮影時間</translation></message>
<message><source>{0} seconds</source><translation>{0} 秒</translation></message>
<message><source>{0} cm a second</source><translation>毎秒 {0} cm</translation></message>
<message><source>Kept until</source><translation>保存期限</translation></message>
<message><source>they ask</source><translation>削除の希望があるまで</translation></message>
<message><source>{0} is a file, not a folder. Give a folder for --out.</source><translation>{0} はフォルダーではなくファイルです。フォルダーを指定してください。</translation></message>
<message><source>{0} in the output folder cannot be replaced ({1}). Close it in other programs, or choose another folder.</source><translation>出力先の {0} を置き換えられません（{1}）。他のプログラムで閉じるか、別のフォルダーを選んでください。</translation></message>
<message><source>{0} is damaged. Run `hullbooth batch` to make it again.</source><translation>{0} が壊れています。`hullbooth batch` で作り直してください。</translation></message>
<message><source>they did not stand up</source><translation>they did not stand up</translation></message>
<message><source>Shoulder</source><translation>肩</translation></message>
<message><source>Hand</source><translation>手</translation></message>
<message><source>Foot</source><translation>足</translation></message>
<message><source>Toes</source><translation>つま先</translation></message>
<message><source>Hips</source><translation>ヒップ</translation></message>
<message><source>Spine</source><translation>背骨</translation></message>
<message><source>Chest</source><translation>胸囲</translation></message>
<message><source>Neck</source><translation>首回り</translation></message>
<message><source>Head</source><translation>頭</translation></message>
<message><source>Left</source><translation>左</translation></message>
<message><source>Right</source><translation>右</translation></message>
<message><source>“{0}” is not an address. Write it as 192.168.1.20 or 192.168.1.20:{1}.</source><translation>「{0}」はアドレスではありません。192.168.1.20 や 192.168.1.20:{1} のように入力してください。</translation></message>
<message><source>No computer is known as “{0}”. Check the address.</source><translation>「{0}」というコンピューターが見つかりません。アドレスを確認してください。</translation></message>
<message><source>{0} has {1} points. Export at least {2} of the person.</source><translation>{0} の点は {1} 個です。人物の点を {2} 個以上書き出してください。</translation></message>
<message><source>{0} does not look like one whole person, in {1}. Crop away furniture and other people, and give --units if that unit is wrong.</source><translation>{0} は、単位を {1} とすると 1 人の全身に見えません。家具やほかの人を取り除き、単位が違う場合は --units を指定してください。</translation></message>
<message><source>The paper's method is for one scan, and not for a take. Give a scan.</source><translation>論文の手法は 1 つのスキャン用で、テイクには使えません。スキャンを指定してください。</translation></message>
<message><source>No frame of {0} shows one whole person. Check it with `hullbooth process`.</source><translation>{0} には1人の全身が映ったフレームがありません。`hullbooth process` で確認してください。</translation></message>
<message><source>With {0} cameras the hull is much thicker than the person, so trust the lengths and not the girths.</source><translation>カメラ {0} 台では視体積が実際よりかなり太くなります。長さは信頼できますが、周囲長は信頼できません。</translation></message>
<message><source>The person in {0} is not standing straight. Use `hullbooth body from-scan` for any other pose.</source><translation>{0} の人物は直立していません。他の姿勢には `hullbooth body from-scan` を使ってください。</translation></message>
<message><source>{0} is not a body at rest that Hullbooth wrote. Give a rest.ply from `hullbooth body`.</source><translation>{0} は Hullbooth が書き出した基本姿勢の体ではありません。`hullbooth body` の rest.ply を指定してください。</translation></message>
<message><source>{0} holds more than {1} poses at 30 a second. Use fewer clips.</source><translation>{0} には毎秒30姿勢で {1} を超える姿勢があります。クリップを減らしてください。</translation></message>
<message><source>{0} holds no .bvh file with a pose in it. Give the folder of your clips.</source><translation>{0} に姿勢を含む .bvh ファイルがありません。クリップのフォルダーを指定してください。</translation></message>
<message><source>{0} cannot be checked. {1}</source><translation>{0} を点検できません。{1:tr}</translation></message>
<message><source>The cameras do not agree on one person, and no single fault explains that. If one person is alone in view, line the clips up with `{0}`, or calibrate again with `{1}`.</source><translation>各カメラの像が 1 人の人物として一致せず、単一の原因では説明できません。映っているのが 1 人だけなら、`{0}` で映像の時刻を合わせるか、`{1}` でキャリブレーションをやり直してください。</translation></message>
<message><source>--export has {0}, which is no format. Choose from: {1}.</source><translation>--export の {0} という形式はありません。次から選んでください: {1}</translation></message>
<message><source>Nobody is seen, so there is no motion to export.</source><translation>誰も映っていないため、書き出すモーションがありません。</translation></message>
<message><source>BVH and glTF have one fixed skeleton, and its joints are up to {0} mm from the measured ones: the bones' lengths were still being learnt, or the person changed.</source><translation>BVH と glTF の骨格は1つに固定されるため、関節が計測値から最大 {0} mm ずれています。骨の長さを学習中だったか、人が入れ替わりました。</translation></message>
<message><source>There is no hull to write: {0}.</source><translation>書き出せる視体積がありません: {0:tr}。</translation></message>
<message><source>{0} has one camera, and a calibration needs two. Add a camera.</source><translation>{0} のカメラは 1 台ですが、キャリブレーションには 2 台必要です。カメラを追加してください。</translation></message>
<message><source>{0} has ready masks, and the person network needs pictures. Give the videos, or calibrate with a board.</source><translation>{0} はマスク画像ですが、人物ネットワークには映像が必要です。動画を指定するか、ボードでキャリブレーションしてください。</translation></message>
<message><source>Calibrating from a person needs the person network. {0}</source><translation>人物からのキャリブレーションには人物ネットワークが必要です。{0:tr}</translation></message>
<message><source>For a better calibration, record again. {0}</source><translation>精度を上げるには、撮り直してください。{0:tr}</translation></message>
<message><source>Camera {0} is out of step in this take, which was allowed for. To line the take itself up, run: {1}</source><translation>このテイクではカメラ {0} の時刻がずれていたため、補正して計算しました。テイク自体の時刻を合わせるには、次を実行してください: {1}</translation></message>
<message><source>the camera moves, and its background has too little detail to steady it by</source><translation>カメラが動いており、背景の模様が少ないため手ぶれを補正できません</translation></message>
<message><source>{0} holds no usable walk.</source><translation>{0} には使える歩行がありません。</translation></message>
<message><source>Person {0}: {1}</source><translation>{0} 人目: {1:tr}</translation></message>
<message><source>People of different heights walk in this take. The first is measured.</source><translation>このテイクでは身長の異なる人が歩いています。最初の人を計測します。</translation></message>
<message><source>The take is calibrated, so the height, distance and focal length are not used.</source><translation>テイクはキャリブレーション済みのため、身長・距離・焦点距離は使いません。</translation></message>
<message><source>The steps are very slow. If this is slow motion, give its factor.</source><translation>歩みがとても遅いようです。スローモーションなら倍率を指定してください。</translation></message>
<message><source>The video's tags say that it plays {0} times too slowly.</source><translation>動画のタグによると、{0} 倍のスローモーションです。</translation></message>
<message><source>{0} is a photograph, and finding a person in it needs the person network. Run `hullbooth models install`, or give a mask.</source><translation>{0} は写真です。人物を見つけるには人物ネットワークが必要です。`hullbooth models install` を実行するか、マスクを指定してください。</translation></message>
<message><source>Nobody was found in the photograph {0}. Crop it to one whole person, or give a mask: a white figure on black, or a black one on white.</source><translation>写真 {0} に人物が見つかりません。1 人の全身に切り抜くか、マスク（黒地に白、または白地に黒の人物像）を指定してください。</translation></message>
<message><source>{0} shows more than one person. The largest is fitted.</source><translation>{0} には複数の人が写っています。最も大きい人に当てはめます。</translation></message>
<message><source>Part of the person is outside {0}, so that part's pose is a guess.</source><translation>体の一部が {0} の外にあるため、その部分の姿勢は推測です。</translation></message>
<message><source>Only a whole person can be found in a photograph. Give a mask of a hand.</source><translation>写真から見つけられるのは全身の人物だけです。手はマスクで指定してください。</translation></message>
<message><source>The fit is poor: it misses {0} of the silhouette. Check that this is the right model, and that one whole figure is in the mask.</source><translation>当てはめが不良です（シルエットの {0} がずれています）。モデルが正しいか、マスクに1体の全体が入っているか確認してください。</translation></message>
<message><source>Telling several walkers apart needs two or more calibrated cameras.</source><translation>複数の歩行者を見分けるには、キャリブレーション済みのカメラが 2 台以上必要です。</translation></message>
<message><source>Camera {0} moves, so its pictures were steadied.</source><translation>カメラ {0} が動いているため、映像のぶれを補正しました。</translation></message>
<message><source>Camera {0} shows no coloured screen to key on. Use background subtraction, or pick the screen's colour in the window.</source><translation>カメラ {0} に色付きスクリーンが映っていません。背景差分を使うか、画面でスクリーンの色を選んでください。</translation></message>
<message><source>{0} is {1}×{2}, but camera {3} films at a size of {4}×{5}. Record the background again.</source><translation>{0} は {1}×{2} ですが、カメラ {3} は {4}×{5} で撮影しています。背景を撮り直してください。</translation></message>
<message><source>Camera {0} has no background, so one is estimated from the take, and without the person network someone who stays in one place will be lost. Record the empty stage in background/.</source><translation>カメラ {0} には背景がないため、テイクから推定します。人物ネットワークがないと、同じ場所にとどまる人は見失われます。無人のステージを background/ に録画してください。</translation></message>
<message><source>Camera {0} has no readable picture for its background. Record it again.</source><translation>カメラ {0} の背景に読める画像がありません。撮り直してください。</translation></message>
<message><source>Two cameras leave ghost limbs that the graph method cannot tell from real ones. Use the tracked method, or add a camera.</source><translation>カメラが 2 台では偽の手足が残り、グラフ法では本物と区別できません。追跡法を使うか、カメラを追加してください。</translation></message>
<message><source>The calibration of {0} has no floor, and its cameras agree on no person who could show one. Check that it is the calibration of these videos, and that they are in step.</source><translation>{0} のキャリブレーションには床がなく、床の手がかりになる人物も各カメラで一致しません。この動画のキャリブレーションであることと、時刻が合っていることを確認してください。</translation></message>
<message><source>Camera {0} keys nearly its whole picture and is left out. Check its view and its background; in a ready mask the person must be white.</source><translation>カメラ {0} は画像のほぼ全体が前景になるため除外します。映像と背景を確認してください。マスク画像では人物を白にします。</translation></message>
<message><source>Camera {0} has moved or was calibrated badly, and sees the person {1} cm off.</source><translation>カメラ {0} は動いたか、キャリブレーションが不正確で、人物が {1} cm ずれて見えています。</translation></message>
<message><source>Cameras {0} disagree by {1} cm. One of them has moved, and this motion does not show which.</source><translation>カメラ {0} が {1} cm 食い違っています。どれかが動きましたが、この動作からは特定できません。</translation></message>
<message><source>Camera {0} is out of step with the others by {1} s.</source><translation>カメラ {0} の時刻が、ほかのカメラと {1} 秒ずれています。</translation></message>
<message><source>Cameras {0} do not match their calibration: their names are exchanged.</source><translation>カメラ {0} がキャリブレーションと合いません。名前が入れ替わっています。</translation></message>
<message><source>The picture of camera {0} is mirrored.</source><translation>カメラ {0} の映像が左右反転しています。</translation></message>
<message><source>The feet are {0} m under the calibration's floor.</source><translation>足がキャリブレーションの床より {0} m 下にあります。</translation></message>
<message><source>The feet stay {0} m above the calibration's floor. Unless the person stands on something, the floor is wrong.</source><translation>足がキャリブレーションの床より {0} m 上のままです。台に乗っているのでなければ、床の位置が違います。</translation></message>
<message><source>The calibration's floor is tilted by {0}°.</source><translation>キャリブレーションの床が {0}° 傾いています。</translation></message>
<message><source>The calibration does not have Z up: the person stands {0}° from that axis.</source><translation>キャリブレーションの Z 軸が上を向いていません。人物はその軸から {0}° 傾いて立っています。</translation></message>
<message><source>Switch mirroring off in the camera's own settings.</source><translation>カメラ側の設定で左右反転をオフにしてください。</translation></message>
<message><source>Switch mirroring off in the camera's own settings. For this take, leave it out with --cameras {0}</source><translation>カメラ側の設定で左右反転をオフにしてください。このテイクでは --cameras {0} で除外できます</translation></message>
<message><source>Exchange their cables, or choose the cameras again in the set-up wizard.</source><translation>ケーブルを差し替えるか、設定ウィザードでカメラを選び直してください。</translation></message>
<message><source>Calibrate again in the set-up wizard.</source><translation>設定ウィザードでキャリブレーションをやり直してください。</translation></message>
<message><source>To calibrate again, run: {0}</source><translation>キャリブレーションをやり直すには、次を実行してください: {0}</translation></message>
<message><source>Convert it with `hullbooth import-calibration` and --up, or run: {0}</source><translation>`hullbooth import-calibration` と --up で変換するか、次を実行してください: {0}</translation></message>
<message><source>To mend it, run: {0}</source><translation>直すには、次を実行してください: {0}</translation></message>
<message><source>{0} That is corrected.</source><translation>{0:tr} 補正済みです。</translation></message>
<message><source>Camera {0} has changed its picture's size. Open the cameras again.</source><translation>カメラ {0} の画像サイズが変わりました。カメラを開き直してください。</translation></message>
<message><source>No camera is working, so there is nothing to record.</source><translation>動作中のカメラがないため、録画できません。</translation></message>
<message><source>Camera {0} is not in {1}'s calibration. Run the set-up wizard again.</source><translation>カメラ {0} は {1} のキャリブレーションにありません。設定ウィザードをやり直してください。</translation></message>
<message><source>Camera {0}</source><translation>Camera {0}</translation></message>
<message><source>Only one camera has a picture, so this is a rough estimate, and nothing is measured.</source><translation>映像のあるカメラが1台だけのため、おおまかな推定です。計測は行いません。</translation></message>
<message><source>Virtual studio, green stage</source><translation>仮想スタジオ（緑）</translation></message>
<message><source>Virtual studio, blue stage</source><translation>仮想スタジオ（青）</translation></message>
<message><source>Virtual studio, plain stage</source><translation>仮想スタジオ（無地）</translation></message>
<message><source>Virtual walking lane</source><translation>仮想の歩行レーン</translation></message>
<message><source>Virtual public room</source><translation>仮想の公共スペース</translation></message>
<message><source>Learning the background</source><translation>背景を学習しています</translation></message>
<message><source>Rehearsal cameras</source><translation>練習用カメラ</translation></message>
<message><source>Live cameras</source><translation>ライブカメラ</translation></message>
<message><source>Opening the cameras</source><translation>カメラを開いています</translation></message>
<message><source>Preparing the kernels</source><translation>計算処理を準備しています</translation></message>
<message><source>Preparing the kernels and the virtual studio</source><translation>計算処理と仮想スタジオを準備しています</translation></message>
<message><source>“{0}” cannot be a camera's name. Use up to 40 letters, digits, spaces, - and _.</source><translation>「{0}」はカメラ名に使えません。文字、数字、空白、-、_ を40字以内で使ってください。</translation></message>
<message><source>Windows does not allow “{0}” as a file's name. Choose another.</source><translation>「{0}」は Windows でファイル名に使えません。別の名前にしてください。</translation></message>
<message><source>{0} is damaged ({1}). Run the set-up wizard again.</source><translation>{0} が壊れています（{1}）。設定ウィザードをやり直してください。</translation></message>
<message><source>{0}: {1} cannot be {2}. Correct it, or delete that line.</source><translation>{0}: {1} に {2} は使えません。修正するか、その行を削除してください。</translation></message>
<message><source>Hold the board where {0} sees it together with {1}.</source><translation>{0} と {1} の両方から見える位置にボードをかざしてください。</translation></message>
<message><source>Hold it in more places, high and low, between {0} and its neighbours.</source><translation>{0} と隣のカメラの間で、高低さまざまな位置にかざしてください。</translation></message>
<message><source>Two cameras have the same name. Rename one.</source><translation>同じ名前のカメラが2台あります。一方の名前を変えてください。</translation></message>
<message><source>Tick 2 to {0} cameras.</source><translation>カメラを2〜{0} 台選んでください。</translation></message>
<message><source>A lane needs a camera named front and one named side. Double-click a name to change it.</source><translation>レーンには front と side という名前のカメラが必要です。名前はダブルクリックで変更できます。</translation></message>
<message><source>{0} is damaged ({1}). Move it away to start the set-up afresh.</source><translation>{0} が壊れています（{1}）。別の場所へ移すと、設定を最初からやり直せます。</translation></message>
<message><source>Camera {0} now gives pictures of another size, so its lens must be done again.</source><translation>カメラ {0} の画像サイズが変わったため、レンズをやり直す必要があります。</translation></message>
<message><source>That calibration has the cameras {0}. Name the chosen cameras after them, and import it again.</source><translation>そのキャリブレーションのカメラは {0} です。選んだカメラを同じ名前にして、読み込み直してください。</translation></message>
<message><source>The board is blurred in {0}. Hold it still, or further away.</source><translation>{0} でボードがぶれています。静止させるか、もう少し離してください。</translation></message>
<message><source>tilt the board more</source><translation>もっと傾けてください</translation></message>
<message><source>{0} views</source><translation>{0} 枚</translation></message>
<message><source>Done</source><translation>完了</translation></message>
<message><source>Working out the positions…</source><translation>位置を計算しています…</translation></message>
<message><source>{0} shared</source><translation>共通 {0} 枚</translation></message>
<message><source>Capturing. Keep the stage empty.</source><translation>撮影中です。ステージに入らないでください。</translation></message>
<message><source>No coloured screen</source><translation>単色の背景なし</translation></message>
<message><source>Too dark</source><translation>暗すぎます</translation></message>
<message><source>{0} is not empty</source><translation>{0} が無人ではありません</translation></message>
<message><source>Checking…</source><translation>確認しています…</translation></message>
<message><source>Preparing the kernels: {0}</source><translation>計算処理を準備しています: {0}</translation></message>
<message><source>Stand on the stage to see your hull.</source><translation>ステージに立つと視体積が表示されます。</translation></message>
<message><source>The feet are on the floor.</source><translation>足が床に着いています。</translation></message>
<message><source>The feet are {0} m above the floor.</source><translation>足が床より {0} m 上にあります。</translation></message>
<message><source>The feet are {0} m below the floor.</source><translation>足が床より {0} m 下にあります。</translation></message>
<message><source>{0} If they are standing, set the floor again.</source><translation>{0:tr}立っているのであれば、床を設定し直してください。</translation></message>
<message><source>Time</source><translation>時間</translation></message>
<message><source>Waving</source><translation>手振り</translation></message>
<message><source>Working out the cameras. You can stop moving.</source><translation>カメラの位置を計算しています。動くのをやめてかまいません。</translation></message>
<message><source>Fitting the body…</source><translation>体を当てはめています…</translation></message>
<message><source>By the imported calibration the cameras do not agree on one person. Check that each camera has its name in that calibration.</source><translation>読み込んだキャリブレーションでは、各カメラの像が 1 人の人物として一致しません。各カメラの名前がそのキャリブレーションと同じか確認してください。</translation></message>
<message><source>Step onto the stage.</source><translation>ステージに上がってください。</translation></message>
<message><source>needs all of you</source><translation>全身が必要です</translation></message>
<message><source>Go where {0} sees you from head to foot.</source><translation>{0} に頭から足まで映る位置へ移動してください。</translation></message>
<message><source>needs you to cross</source><translation>横切ってください</translation></message>
<message><source>Walk across the picture of {0}.</source><translation>{0} の画面を横切るように歩いてください。</translation></message>
<message><source>Wave both arms above your head as you walk.</source><translation>歩きながら、両腕を頭の上で振ってください。</translation></message>
<message><source>Keep walking round the stage, and turn as you go.</source><translation>向きを変えながら、ステージを歩き回ってください。</translation></message>
<message><source>There is no trouble “{0}”. Choose from {1}, or none alone.</source><translation>「{0}」という悪条件はありません。{1} から選ぶか、none だけを指定してください。</translation></message>
<message><source>Build</source><translation>体型</translation></message>
<message><source>Legs</source><translation>脚</translation></message>
<message><source>Left arm</source><translation>左腕</translation></message>
<message><source>Right arm</source><translation>右腕</translation></message>
<message><source>Posture</source><translation>姿勢</translation></message>
<message><source>Tall, slim</source><translation>長身・細め</translation></message>
<message><source>Tall, sturdy</source><translation>長身・太め</translation></message>
<message><source>Short, slim</source><translation>小柄・細め</translation></message>
<message><source>Short, sturdy</source><translation>小柄・太め</translation></message>
<message><source>Child, slim</source><translation>子供・細め</translation></message>
<message><source>Child, sturdy</source><translation>子供・太め</translation></message>
<message><source>Broad</source><translation>幅広</translation></message>
<message><source>Deep</source><translation>厚め</translation></message>
<message><source>Average</source><translation>平均</translation></message>
<message><source>Big</source><translation>大きく</translation></message>
<message><source>Still</source><translation>振らない</translation></message>
<message><source>Forward</source><translation>前寄り</translation></message>
<message><source>Backward</source><translation>後ろ寄り</translation></message>
<message><source>Stooped</source><translation>猫背</translation></message>
<message><source>Upright</source><translation>直立</translation></message>
<message><source>Leaning</source><translation>前傾</translation></message>
<message><source>Rounded</source><translation>丸い肩</translation></message>
<message><source>Long steps</source><translation>大股</translation></message>
<message><source>Short steps</source><translation>小股</translation></message>
<message><source>Slow left</source><translation>左が遅い</translation></message>
<message><source>Slow right</source><translation>右が遅い</translation></message>
<message><source>Stride</source><translation>歩幅</translation></message>
<message><source>Arm swing</source><translation>腕の振り</translation></message>
<message><source>Steps</source><translation>足の運び</translation></message>
<message><source>{0} cm wide, {1} cm deep</source><translation>幅 {0} cm、厚み {1} cm</translation></message>
<message><source>{0} cm deep</source><translation>厚み {0} cm</translation></message>
<message><source>{0} steps a minute</source><translation>毎分 {0} 歩</translation></message>
<message><source>{0} cm for two steps</source><translation>2歩で {0} cm</translation></message>
<message><source>Is this slow motion? The steps are too slow for their length, so no times are given. Give the slow-motion factor, or 1 if the video is in real time.</source><translation>スローモーションですか？歩幅のわりに歩みが遅すぎるため、時間は示しません。スローモーションの倍率を指定してください。実時間の動画なら 1 です。</translation></message>
<message><source>The stride and the speed are not given: {0}.</source><translation>歩幅と速度は示しません: {0:tr}。</translation></message>
<message><source>The pace changes: strides take from {0} to {1} s.</source><translation>ペースが変化しています。1 周期は {0} 秒から {1} 秒です。</translation></message>
<message><source>Beyond what the standard models can show: {0}.</source><translation>標準モデルで表せる範囲を超えています: {0}</translation></message>
<message><source>No difference shows, to within {0} s</source><translation>差は見られません（±{0} 秒）</translation></message>
<message><source>Left and right are even</source><translation>左右がそろっています</translation></message>
<message><source>The left takes {0} s longer</source><translation>左が {0} 秒長い</translation></message>
<message><source>The right takes {0} s longer</source><translation>右が {0} 秒長い</translation></message>
<message><source>The left swings more</source><translation>左を大きく振ります</translation></message>
<message><source>The right swings more</source><translation>右を大きく振ります</translation></message>
<message><source>No difference shows</source><translation>差は見られません</translation></message>
<message><source>Wide and even</source><translation>大きく、左右均等</translation></message>
<message><source>Small and even</source><translation>小さく、左右均等</translation></message>
<message><source>Medium and even</source><translation>ふつうで、左右均等</translation></message>
<message><source>Bent forward by {0}°</source><translation>{0}° 前かがみ</translation></message>
<message><source>Upright, at {0}°</source><translation>まっすぐ（{0}°）</translation></message>
<message><source>Weight</source><translation>体重</translation></message>
<message><source>In light clothes, without shoes.</source><translation>薄着で、靴を脱いで量ります。</translation></message>
<message><source>From the floor to the top of the head, without shoes.</source><translation>靴を脱ぎ、床から頭頂まで。</translation></message>
<message><source>Nape height</source><translation>頸椎高</translation></message>
<message><source>From the floor to the bone that stands out at the base of the neck.</source><translation>床から、首の付け根の出っ張った骨まで。</translation></message>
<message><source>Chest height</source><translation>胸の高さ</translation></message>
<message><source>From the floor to the fullest point of the chest.</source><translation>床から、胸の最も高い点まで。</translation></message>
<message><source>Waist height</source><translation>へその高さ</translation></message>
<message><source>From the floor to the navel.</source><translation>床から、へそまで。</translation></message>
<message><source>Inside leg</source><translation>股下</translation></message>
<message><source>From the floor to the crotch.</source><translation>床から、股まで。</translation></message>
<message><source>Knee height</source><translation>膝の高さ</translation></message>
<message><source>From the floor to the middle of the kneecap.</source><translation>床から、膝のお皿の中央まで。</translation></message>
<message><source>Round the head, above the brows and the ears.</source><translation>眉と耳の上で、頭の周りを。</translation></message>
<message><source>Round the neck, just below the Adam's apple.</source><translation>のどぼとけのすぐ下で、首の周りを。</translation></message>
<message><source>Shoulders</source><translation>肩回り</translation></message>
<message><source>Level, round both shoulders, with the arms hanging.</source><translation>腕を下ろし、両肩の周りを水平に。</translation></message>
<message><source>Level, round the fullest part of the chest.</source><translation>胸の最も高い位置の周りを水平に。</translation></message>
<message><source>Waist</source><translation>ウエスト</translation></message>
<message><source>Level, round the body at the navel.</source><translation>へその高さで、胴の周りを水平に。</translation></message>
<message><source>hips hip seat</source><translation>hips hip seat</translation></message>
<message><source>Level, round the fullest part of the buttocks.</source><translation>お尻の最も高い位置の周りを水平に。</translation></message>
<message><source>Thigh</source><translation>太もも</translation></message>
<message><source>Round the thigh, just below the buttock.</source><translation>お尻のすぐ下で、太ももの周りを。</translation></message>
<message><source>Lower thigh</source><translation>膝上</translation></message>
<message><source>Round the thigh, just above the kneecap.</source><translation>膝のお皿のすぐ上の周りを。</translation></message>
<message><source>Calf</source><translation>ふくらはぎ</translation></message>
<message><source>Round the fullest part of the calf.</source><translation>ふくらはぎの最も太い所の周りを。</translation></message>
<message><source>Ankle</source><translation>足首</translation></message>
<message><source>Round the thinnest part of the ankle.</source><translation>足首の最も細い所の周りを。</translation></message>
<message><source>Upper arm</source><translation>上腕</translation></message>
<message><source>biceps bicep upper_arm</source><translation>biceps bicep upper_arm</translation></message>
<message><source>Round the biceps, with the elbow bent and the fist clenched.</source><translation>肘を曲げてこぶしを握り、力こぶの周りを。</translation></message>
<message><source>Forearm</source><translation>前腕</translation></message>
<message><source>Round the forearm next to the bent elbow, with the fist clenched.</source><translation>こぶしを握り、曲げた肘のすぐ先の周りを。</translation></message>
<message><source>Wrist</source><translation>手首</translation></message>
<message><source>Round the wrist, at its bones.</source><translation>手首の骨の位置の周りを。</translation></message>
<message><source>Shoulder width</source><translation>肩幅</translation></message>
<message><source>Straight across, between the bony tips of the shoulders.</source><translation>左右の肩先の骨の間をまっすぐに。</translation></message>
<message><source>Back length</source><translation>背丈</translation></message>
<message><source>Down the spine, from the base of the neck to the navel's level.</source><translation>首の付け根からへその高さまで、背骨に沿って。</translation></message>
<message><source>Upper arm length</source><translation>上腕の長さ</translation></message>
<message><source>From the tip of the shoulder to the elbow, with the arm hanging.</source><translation>腕を下ろし、肩先から肘まで。</translation></message>
<message><source>Forearm length</source><translation>前腕の長さ</translation></message>
<message><source>From the elbow to the wrist, on the thumb's side.</source><translation>親指側で、肘から手首まで。</translation></message>
<message><source>Hip width</source><translation>腰幅</translation></message>
<message><source>Straight across the widest part of the hips.</source><translation>腰の最も広い所をまっすぐに。</translation></message>
<message><source>Foot length</source><translation>足の長さ</translation></message>
<message><source>From the heel to the longest toe, standing.</source><translation>立った状態で、かかとから最も長い指まで。</translation></message>
<message><source>Hand length</source><translation>手の長さ</translation></message>
<message><source>From the wrist to the tip of the middle finger.</source><translation>手首から中指の先まで。</translation></message>
<message><source>metre metres meter meters</source><translation>metre metres meter meters</translation></message>
<message><source>{0} must be {1} to {2} {3} for an adult. Check the number and its unit.</source><translation>大人の{0}は {1}〜{2} {3} のはずです。数値と単位を確認してください。</translation></message>
<message><source>{0} does not go with the rest ({1}), which say {2} to {3} {4}. Measure again.</source><translation>{0}が他の値（{1}）と合いません。それらからは {2}〜{3} {4} になります。測り直してください。</translation></message>
<message><source>thumb bone {0}</source><translation>親指の第{0}節</translation></message>
<message><source>index finger bone {0}</source><translation>人差し指の第{0}節</translation></message>
<message><source>middle finger bone {0}</source><translation>中指の第{0}節</translation></message>
<message><source>ring finger bone {0}</source><translation>薬指の第{0}節</translation></message>
<message><source>little finger bone {0}</source><translation>小指の第{0}節</translation></message>
<message><source>head</source><translation>頭</translation></message>
<message><source>chest</source><translation>胸</translation></message>
<message><source>waist</source><translation>腰</translation></message>
<message><source>forearm</source><translation>前腕</translation></message>
<message><source>palm</source><translation>手のひら</translation></message>
<message><source>left upper arm</source><translation>左上腕</translation></message>
<message><source>left forearm</source><translation>左前腕</translation></message>
<message><source>left hand</source><translation>左手</translation></message>
<message><source>left thigh</source><translation>左太もも</translation></message>
<message><source>left shin</source><translation>左すね</translation></message>
<message><source>left foot</source><translation>左足</translation></message>
<message><source>right upper arm</source><translation>右上腕</translation></message>
<message><source>right forearm</source><translation>右前腕</translation></message>
<message><source>right hand</source><translation>右手</translation></message>
<message><source>right thigh</source><translation>右太もも</translation></message>
<message><source>right shin</source><translation>右すね</translation></message>
<message><source>right foot</source><translation>右足</translation></message>
<message><source>Tape measurements</source><translation>採寸</translation></message>
<message><source>Female</source><translation>女性</translation></message>
<message><source>Male</source><translation>男性</translation></message>
<message><source>Clear</source><translation>クリア</translation></message>
<message><source>{0} is not a number.</source><translation>{0}が数値ではありません。</translation></message>
<message><source>This page shows a body's shape without clothes, and its measurements. Use it only for an adult who has agreed, on a screen that only you can see. Nothing on it is stored unless you save the mesh. It never enters a visit, and the audience's window never shows it.</source><translation>このページは服の下の体型と寸法を表示します。同意した大人についてのみ、あなただけに見える画面で使ってください。メッシュを保存しない限り内容は保存されません。来場記録には入らず、観客用ウィンドウにも表示されません。</translation></message>
<message><source>An adult has agreed</source><translation>大人の同意を得ました</translation></message>
<message><source>Finish and forget</source><translation>終了して消去</translation></message>
<message><source>For consenting adults</source><translation>同意した大人専用</translation></message>
<message><source>Body</source><translation>体型</translation></message>
<message><source>Working…</source><translation>処理しています…</translation></message>
<message><source>From the open take</source><translation>開いているテイクから</translation></message>
<message><source>Save mesh…</source><translation>メッシュを保存…</translation></message>
<message><source>From a scan…</source><translation>スキャンから…</translation></message>
<message><source>Inside the scan</source><translation>スキャンの中に表示</translation></message>
<message><source>Track with this body on the Live tab</source><translation>ライブタブでこの体型を使って追跡</translation></message>
<message><source>Drag to turn</source><translation>ドラッグで回転</translation></message>
<message><source>The most useful one to take next: {0}</source><translation>次に測ると最も役立つ項目: {0}</translation></message>
<message><source>OBJ, PLY, STL, GLB, XYZ (*.obj *.ply *.stl *.glb *.xyz)</source><translation>OBJ, PLY, STL, GLB, XYZ (*.obj *.ply *.stl *.glb *.xyz)</translation></message>
<message><source>These are the measurements of the body inside the scan.</source><translation>スキャンの中の体の寸法です。</translation></message>
<message><source>Scan to take it home</source><translation>スキャンして持ち帰ろう</translation></message>
<message><source>Hullbooth audience</source><translation>Hullbooth 観客用</translation></message>
<message><source>No picture</source><translation>映像なし</translation></message>
<message><source>Scan at the booth for your clip</source><translation>ブースでスキャンすると動画を受け取れます</translation></message>
<message><source>Hullbooth</source><translation>Hullbooth</translation></message>
<message><source>Measured by cameras, for fun. This is not medical advice.</source><translation>カメラによる計測で、お楽しみ用です。医学的な助言ではありません。</translation></message>
<message><source>Height (cm)</source><translation>身長 (cm)</translation></message>
<message><source>Liveliness (cm/s)</source><translation>活発さ (cm/s)</translation></message>
<message><source>Steps a minute</source><translation>毎分の歩数</translation></message>
<message><source>Walking speed (km/h)</source><translation>歩く速さ (km/h)</translation></message>
<message><source>Among this event's visitors</source><translation>このイベントの来場者の中で</translation></message>
<message><source>Everyone</source><translation>全員</translation></message>
<message><source>This visitor</source><translation>この来場者</translation></message>
<message><source>Free movement</source><translation>自由な動き</translation></message>
<message><source>A walk</source><translation>歩行</translation></message>
<message><source>Both</source><translation>両方</translation></message>
<message><source>Character</source><translation>キャラクター</translation></message>
<message><source>Cloud of voxels</source><translation>ボクセルの雲</translation></message>
<message><source>Ribbon trail</source><translation>リボンの軌跡</translation></message>
<message><source>Night</source><translation>夜</translation></message>
<message><source>Gallery</source><translation>ギャラリー</translation></message>
<message><source>Sunset</source><translation>夕焼け</translation></message>
<message><source>New event</source><translation>新しいイベント</translation></message>
<message><source>Change the event</source><translation>イベントの変更</translation></message>
<message><source>Visitors</source><translation>来場者</translation></message>
<message><source>Screens</source><translation>画面</translation></message>
<message><source>Notice</source><translation>お知らせ</translation></message>
<message><source>Start the event</source><translation>イベントを開始</translation></message>
<message><source>Save</source><translation>保存</translation></message>
<message><source>Cancel</source><translation>キャンセル</translation></message>
<message><source> s</source><translation> 秒</translation></message>
<message><source>Start when someone steps in, and keep good results</source><translation>人が入ると開始し、良い結果は自動で保存する</translation></message>
<message><source>Keep silhouettes and no video</source><translation>シルエットだけを残し、映像は残さない</translation></message>
<message><source> days</source><translation> 日</translation></message>
<message><source>Never</source><translation>削除しない</translation></message>
<message><source>Name</source><translation>名前</translation></message>
<message><source>Capture</source><translation>撮影内容</translation></message>
<message><source>On the stage</source><translation>ステージの人数</translation></message>
<message><source>Movement lasts</source><translation>動きの時間</translation></message>
<message><source>Countdown</source><translation>カウントダウン</translation></message>
<message><source>Hands-free</source><translation>ハンズフリー</translation></message>
<message><source>Privacy</source><translation>プライバシー</translation></message>
<message><source>Delete visits after</source><translation>記録の削除まで</translation></message>
<message><source>Shown to the audience</source><translation>観客に表示されます</translation></message>
<message><source>Move as in a mirror</source><translation>鏡のように動く</translation></message>
<message><source>Take the colours of clothes, hair and skin</source><translation>服・髪・肌の色を使う</translation></message>
<message><source>Recent visitors walk in each other's scenes</source><translation>最近の来場者がお互いのシーンに登場する</translation></message>
<message><source>Title</source><translation>タイトル</translation></message>
<message><source>Look</source><translation>見た目</translation></message>
<message><source>Scenery</source><translation>舞台</translation></message>
<message><source>Own backdrop</source><translation>独自の背景</translation></message>
<message><source>Logo</source><translation>ロゴ</translation></message>
<message><source>Mirror</source><translation>左右反転</translation></message>
<message><source>Avatar</source><translation>アバター</translation></message>
<message><source>After a walk</source><translation>歩行のあと</translation></message>
<message><source>Your own words, such as who you are and whom to ask.</source><translation>主催者や問い合わせ先など、独自の文面。</translation></message>
<message><source>Hullbooth adds what follows from your choices:</source><translation>設定に応じて、次の文が加わります。</translation></message>
<message><source>Saving deletes this event's visits that are older than {0} days, at once.</source><translation>保存すると、このイベントの {0} 日より古い記録がすぐに削除されます。</translation></message>
<message><source>Earlier visits keep the shorter period that they were promised.</source><translation>これまでの来場記録は、約束した短い期間のままです。</translation></message>
<message><source>Stepping in then counts as consent, so put up a notice, and let an adult agree for a child.</source><translation>ステージに入ることが同意になります。掲示を出し、子供については大人の同意を得てください。</translation></message>
<message><source>The notice may have up to {0} letters. Shorten it.</source><translation>お知らせは {0} 文字までです。短くしてください。</translation></message>
<message><source>An event holds a day's visitors, what they do, and how long their recordings are kept.</source><translation>イベントには、1日の来場者、撮影の内容、記録の保存期間がまとめられます。</translation></message>
<message><source>Audience window</source><translation>観客用ウィンドウ</translation></message>
<message><source>Back in a moment</source><translation>少々お待ちください</translation></message>
<message><source>Booth</source><translation>ブース</translation></message>
<message><source>Start an event…</source><translation>イベントを開始…</translation></message>
<message><source>Welcome to Hullbooth</source><translation>Hullbooth へようこそ</translation></message>
<message><source>Keep the stage empty for five seconds.</source><translation>5秒間、ステージに入らないでください。</translation></message>
<message><source>Name, if they want to give one</source><translation>お名前（任意）</translation></message>
<message><source>By stepping onto the stage you agree. A child needs an adult to agree.</source><translation>ステージに入ると同意したことになります。お子さまには大人の方の同意が必要です。</translation></message>
<message><source>We ask you before we record. A child needs an adult to agree.</source><translation>記録の前に同意を伺います。お子さまには大人の方の同意が必要です。</translation></message>
<message><source>Before you step in</source><translation>ご参加の前に</translation></message>
<message><source>Remove</source><translation>取り除く</translation></message>
<message><source>Choose…</source><translation>選ぶ…</translation></message>
<message><source>PNG, JPEG (*.png *.jpg *.jpeg *.webp *.bmp *.tif *.tiff)</source><translation>PNG, JPEG (*.png *.jpg *.jpeg *.webp *.bmp *.tif *.tiff)</translation></message>
<message><source>Open</source><translation>開く</translation></message>
<message><source>Move! Wave, stretch, dance</source><translation>動いてみよう！手を振って、伸びて、踊って</translation></message>
<message><source>Come back to the circle</source><translation>円の中に戻ってください</translation></message>
<message><source>Meet your avatar!</source><translation>あなたのアバターに会いましょう！</translation></message>
<message><source>Come into the circle!</source><translation>円の中へどうぞ！</translation></message>
<message><source>Go to the start of the lane</source><translation>レーンのスタート位置へ</translation></message>
<message><source>Get ready</source><translation>よーい…</translation></message>
<message><source>Move! Wave, jump, dance</source><translation>動いて！ 手をふって、ジャンプ！</translation></message>
<message><source>Walk straight across</source><translation>まっすぐ歩いてね</translation></message>
<message><source>Well done!</source><translation>よくできました！</translation></message>
<message><source>That is you!</source><translation>これがあなたです！</translation></message>
<message><source>We missed you. Let us try again</source><translation>うまく映りませんでした。もう一度！</translation></message>
<message><source>Thank you! Please leave the stage</source><translation>ありがとう！ステージから出てください</translation></message>
<message><source>Event</source><translation>イベント</translation></message>
<message><source>Change…</source><translation>変更…</translation></message>
<message><source>New event…</source><translation>新規…</translation></message>
<message><source>Print the notice…</source><translation>お知らせを印刷…</translation></message>
<message><source>Kept: {0}</source><translation>保存済み: {0}</translation></message>
<message><source>Ready?</source><translation>準備状況</translation></message>
<message><source>Interrupted visit</source><translation>中断された記録</translation></message>
<message><source>Keep it</source><translation>保存する</translation></message>
<message><source>Delete it</source><translation>削除する</translation></message>
<message><source>Visitor {0} was being captured at {1}, and was neither kept nor discarded.</source><translation>来場者 {0} は {1} に撮影中でしたが、保存も破棄もされていません。</translation></message>
<message><source>Working out its results…</source><translation>結果を計算しています…</translation></message>
<message><source>Recovered</source><translation>復元済み</translation></message>
<message><source>Counting down…</source><translation>カウントダウン中…</translation></message>
<message><source>Capturing…</source><translation>撮影中…</translation></message>
<message><source>Visitor</source><translation>来場者</translation></message>
<message><source>In a wheelchair</source><translation>車いすを使用</translation></message>
<message><source>Retake</source><translation>撮り直す</translation></message>
<message><source>Discard</source><translation>破棄</translation></message>
<message><source>Enter, Page Down or a pedal moves on. Page Up retakes, and Esc discards.</source><translation>Enter、Page Down またはペダルで次へ。Page Up で撮り直し、Esc で破棄。</translation></message>
<message><source>Ask the visitor, or the adult with them:</source><translation>来場者か、付き添いの大人に確認してください:</translation></message>
<message><source>Do you agree?</source><translation>同意いただけますか？</translation></message>
<message><source>Ask each visitor, or the adult with them:</source><translation>来場者全員か、付き添いの大人に確認してください:</translation></message>
<message><source>Do you all agree?</source><translation>皆さん、同意しますか？</translation></message>
<message><source>Mend what is red first.</source><translation>先に赤い項目を直してください。</translation></message>
<message><source>They agree: start</source><translation>同意を得て開始</translation></message>
<message><source>Keep, and next visitor</source><translation>保存して次の方へ</translation></message>
<message><source>BVH, for Blender</source><translation>BVH（Blender 用）</translation></message>
<message><source>glTF, with the avatar</source><translation>glTF（アバター付き）</translation></message>
<message><source>TRC, for OpenSim</source><translation>TRC（OpenSim 用）</translation></message>
<message><source>CSV of the joints</source><translation>関節の CSV</translation></message>
<message><source>PLY of the hull</source><translation>視体積の PLY</translation></message>
<message><source>Export the event as CSV…</source><translation>イベントを CSV に書き出す…</translation></message>
<message><source>Visits</source><translation>記録</translation></message>
<message><source>Search by name or number</source><translation>名前または番号で検索</translation></message>
<message><source>Replay</source><translation>再生</translation></message>
<message><source>No visit is chosen.</source><translation>記録が選ばれていません。</translation></message>
<message><source>Motion files</source><translation>モーションファイル</translation></message>
<message><source>Delete…</source><translation>削除…</translation></message>
<message><source>Card (PDF)…</source><translation>カード (PDF)…</translation></message>
<message><source>Clip (MP4)…</source><translation>動画 (MP4)…</translation></message>
<message><source>Found: {0}</source><translation>該当: {0}</translation></message>
<message><source>Nobody was seen.</source><translation>誰も映っていませんでした。</translation></message>
<message><source>Delete this visitor?</source><translation>この来場者を削除しますか？</translation></message>
<message><source>Their name, recording and results go for good. Files that you saved elsewhere stay.</source><translation>名前、録画、結果は完全に削除されます。他の場所に保存したファイルは残ります。</translation></message>
<message><source>Delete</source><translation>削除</translation></message>
<message><source>Arms</source><translation>腕</translation></message>
<message><source>Left lands</source><translation>左の着地</translation></message>
<message><source>Right lands</source><translation>右の着地</translation></message>
<message><source>Feet together</source><translation>両足がそろう</translation></message>
<message><source>No walk has been measured yet.</source><translation>まだ歩行を計測していません。</translation></message>
<message><source>Build and posture need a side view.</source><translation>体格と姿勢には横からの映像が必要です。</translation></message>
<message><source>Walk straight across the stage.</source><translation>ステージをまっすぐ横切って歩いてください。</translation></message>
<message><source>Person</source><translation>人物あり</translation></message>
<message><source>Nobody</source><translation>無人</translation></message>
<message><source>Distance</source><translation>距離</translation></message>
<message><source>Focal length</source><translation>焦点距離</translation></message>
<message><source>Slow motion</source><translation>スローモーション</translation></message>
<message><source>For lengths, give the person's height, or the camera's distance and focal length.</source><translation>長さを求めるには、身長か、カメラの距離と焦点距離を入力してください。</translation></message>
<message><source>The last walk</source><translation>直前の歩行</translation></message>
<message><source>Arm ahead</source><translation>前の腕</translation></message>
<message><source>Arm behind</source><translation>後ろの腕</translation></message>
<message><source>Back</source><translation>背中</translation></message>
<message><source>Your character</source><translation>あなたのキャラクター</translation></message>
<message><source>Beside the average walker</source><translation>平均の人と並べる</translation></message>
<message><source>Over the video</source><translation>映像に重ねる</translation></message>
<message><source>Undo dragging</source><translation>元に戻す</translation></message>
<message><source>Save MP4…</source><translation>MP4 を保存…</translation></message>
<message><source>Measuring the walk… {0}</source><translation>歩行を計測しています… {0}</translation></message>
<message><source>{0} passes</source><translation>通過 {0} 回</translation></message>
<message><source>Drag to change the character</source><translation>ドラッグでキャラクターが変わります</translation></message>
<message><source>Line the clips up</source><translation>クリップの時刻合わせ</translation></message>
<message><source>Estimate from the footage</source><translation>映像から推定</translation></message>
<message><source>Apply</source><translation>適用</translation></message>
<message><source>How much later each clip started. An arrow changes it by one frame.</source><translation>各クリップの開始の遅れです。矢印で1フレームずつ変わります。</translation></message>
<message><source>The footage does not settle {0}. Set it by eye.</source><translation>{0} は映像からは決められません。目で見て合わせてください。</translation></message>
<message><source>Shoulder flexion</source><translation>肩の屈曲</translation></message>
<message><source>Shoulder abduction</source><translation>肩の外転</translation></message>
<message><source>Elbow flexion</source><translation>肘の屈曲</translation></message>
<message><source>Hip flexion</source><translation>股関節の屈曲</translation></message>
<message><source>Hip abduction</source><translation>股関節の外転</translation></message>
<message><source>Knee flexion</source><translation>膝の屈曲</translation></message>
<message><source>Ankle dorsiflexion</source><translation>足首の背屈</translation></message>
<message><source>Joint angles</source><translation>関節角度</translation></message>
<message><source>now</source><translation>現在</translation></message>
<message><source>Double-click a camera to enlarge</source><translation>ダブルクリックで拡大</translation></message>
<message><source>Picture</source><translation>画像</translation></message>
<message><source>Mask</source><translation>マスク</translation></message>
<message><source>Skeleton</source><translation>骨格</translation></message>
<message><source>The avatar's opacity over the cameras</source><translation>カメラ映像に重ねるアバターの不透明度</translation></message>
<message><source>Click the screen in a picture</source><translation>映像のスクリーンをクリック</translation></message>
<message><source>Matched graph</source><translation>一致したグラフ</translation></message>
<message><source>Teach…</source><translation>教える…</translation></message>
<message><source>Correct this frame's labels and keep them as an example</source><translation>このフレームのラベルを直し、例として保存します</translation></message>
<message><source>{0} · distance {1}</source><translation>{0} · 距離 {1}</translation></message>
<message><source>No skeleton to match</source><translation>照合する骨格がありません</translation></message>
<message><source>Model graph {0}</source><translation>モデルグラフ {0}</translation></message>
<message><source>Automatic</source><translation>自動</translation></message>
<message><source>Chroma key</source><translation>クロマキー</translation></message>
<message><source>Estimated background</source><translation>推定した背景</translation></message>
<message><source>Ready masks</source><translation>作成済みのマスク</translation></message>
<message><source>Tolerance</source><translation>許容幅</translation></message>
<message><source>Raise it if the backdrop shows; lower it if the person has holes</source><translation>背景が残るときは上げ、人物に穴があくときは下げます</translation></message>
<message><source>Shadows</source><translation>影</translation></message>
<message><source>How dark a shadow may be and still count as backdrop</source><translation>どれだけ暗い影まで背景とみなすか</translation></message>
<message><source>Clean-up</source><translation>ノイズ除去</translation></message>
<message><source>How large the specks and holes are that get removed</source><translation>取り除く点や穴の大きさ</translation></message>
<message><source>Keying</source><translation>切り抜き</translation></message>
<message><source>Method</source><translation>方式</translation></message>
<message><source>Pick screen colour</source><translation>スクリーンの色を選ぶ</translation></message>
<message><source>Person network</source><translation>人物ネットワーク</translation></message>
<message><source>Lets a small neural network help when keying is in doubt</source><translation>キーイングが不確かなとき、小さなニューラルネットワークが補助します</translation></message>
<message><source>Reset</source><translation>リセット</translation></message>
<message><source>Differs by camera</source><translation>カメラごとに異なる</translation></message>
<message><source>Not installed</source><translation>未導入</translation></message>
<message><source>Off</source><translation>オフ</translation></message>
<message><source>Helping</source><translation>補助中</translation></message>
<message><source>Resting</source><translation>待機中</translation></message>
<message><source>Tracked body</source><translation>人体の追跡</translation></message>
<message><source>Graph matching only</source><translation>グラフ照合のみ</translation></message>
<message><source>2 cm voxels</source><translation>2 cm ボクセル</translation></message>
<message><source>1 cm voxels</source><translation>1 cm ボクセル</translation></message>
<message><source>Line up clips…</source><translation>時刻合わせ…</translation></message>
<message><source>Calibrate from the person…</source><translation>人物からキャリブレーション…</translation></message>
<message><source>Keep the correction</source><translation>補正を保存</translation></message>
<message><source>{0} Until then your examples are not used.</source><translation>{0:tr} それまでは、あなたの例は使われません。</translation></message>
<message><source>That spot is too grey to key on. Click a coloured screen.</source><translation>その場所は色が薄すぎます。色付きのスクリーンをクリックしてください。</translation></message>
<message><source>{0}, frame {1}</source><translation>{0}、フレーム {1}</translation></message>
<message><source>Calibrate from the person</source><translation>人物からキャリブレーション</translation></message>
<message><source>not measured</source><translation>未測定</translation></message>
<message><source>Calibrate</source><translation>キャリブレーション</translation></message>
<message><source>Save in the take</source><translation>テイクに保存</translation></message>
<message><source>Their height, in shoes</source><translation>靴を履いた身長</translation></message>
<message><source>The cameras, their clocks and the floor can be found from one person who moves about in these videos. Every length follows from that person's height.</source><translation>この動画の中を動き回る 1 人の人物から、カメラの位置と時刻のずれ、床を求められます。長さはすべて、その人の身長をもとに決まります。</translation></message>
<message><source>Calibrated, with an uncertainty of {0} mm.</source><translation>キャリブレーションが完了しました。不確かさは {0} mm です。</translation></message>
<message><source>Record</source><translation>録画</translation></message>
<message><source> · {0} frame sets dropped</source><translation> · {0} フレーム欠落</translation></message>
<message><source>Recording · {0} s{1}</source><translation>録画中 · {0} 秒{1:tr}</translation></message>
<message><source>Saved {0} s as {1}</source><translation>{0} 秒を {1} に保存しました</translation></message>
<message><source>Stop</source><translation>停止</translation></message>
<message><source>Skew between cameras: {0} ms</source><translation>カメラ間のずれ: {0} ms</translation></message>
<message><source>Decode</source><translation>デコード</translation></message>
<message><source>Key</source><translation>切り抜き</translation></message>
<message><source>Carve</source><translation>視体積</translation></message>
<message><source>Thin</source><translation>細線化</translation></message>
<message><source>Match</source><translation>照合</translation></message>
<message><source>Joints</source><translation>関節</translation></message>
<message><source>ms latency</source><translation>ms 遅延</translation></message>
<message><source>Teach the graph matcher</source><translation>グラフ照合に例を教える</translation></message>
<message><source>Branch {0}</source><translation>枝 {0}</translation></message>
<message><source>Remove selected</source><translation>選択した例を削除</translation></message>
<message><source>Keep as example</source><translation>例として保存</translation></message>
<message><source>YOUR EXAMPLES</source><translation>追加した例</translation></message>
<message><source>Say what each branch is. Skeletons like this one will get the same labels.</source><translation>各枝が何かを指定してください。似た骨格には同じラベルが付きます。</translation></message>
<message><source>Close</source><translation>閉じる</translation></message>
<message><source>Play</source><translation>再生</translation></message>
<message><source>Space plays and pauses; the arrow keys step one frame</source><translation>Space で再生と一時停止、矢印キーで1フレームずつ移動</translation></message>
<message><source>Pause</source><translation>一時停止</translation></message>
<message><source>{0} s · frame {1} / {2}</source><translation>{0} 秒 · フレーム {1} / {2}</translation></message>
<message><source>Open a photograph or a mask, or freeze a camera.</source><translation>写真かマスクを開くか、カメラの映像を静止してください。</translation></message>
<message><source>Over the picture</source><translation>画像に重ねて表示</translation></message>
<message><source>From the side</source><translation>横から</translation></message>
<message><source>Determined</source><translation>確定</translation></message>
<message><source>Undetermined</source><translation>不確定</translation></message>
<message><source>One silhouette</source><translation>1枚のシルエット</translation></message>
<message><source>Human</source><translation>人体</translation></message>
<message><source>Your own model…</source><translation>独自のモデル…</translation></message>
<message><source>Freeze</source><translation>静止</translation></message>
<message><source>Save pose.json and fit.png…</source><translation>pose.json と fit.png を保存…</translation></message>
<message><source>Open a picture…</source><translation>画像を開く…</translation></message>
<message><source>PNG, JPEG, BMP, TIFF (*.png *.jpg *.jpeg *.bmp *.tif *.tiff)</source><translation>PNG, JPEG, BMP, TIFF (*.png *.jpg *.jpeg *.bmp *.tif *.tiff)</translation></message>
<message><source>TOML, JSON (*.toml *.json)</source><translation>TOML, JSON (*.toml *.json)</translation></message>
<message><source>Nobody is in this camera's picture. Try again when someone is.</source><translation>このカメラには誰も映っていません。人が映っているときにもう一度お試しください。</translation></message>
<message><source>Searching… The first time takes half a minute.</source><translation>探索しています… 初回は30秒ほどかかります。</translation></message>
<message><source>Misfit</source><translation>ずれ</translation></message>
<message><source>{0} of the silhouette</source><translation>シルエットの {0}</translation></message>
<message><source>This silhouette cannot decide: {0}</source><translation>このシルエットでは決まりません: {0}</translation></message>
<message><source>Best pose</source><translation>最良の姿勢</translation></message>
<message><source>Alternative pose {0}</source><translation>別の候補 {0}</translation></message>
<message><source>Save in</source><translation>保存先</translation></message>
<message><source>One person</source><translation>1 人</translation></message>
<message><source>Up to {0} people</source><translation>{0} 人まで</translation></message>
<message><source>Trunk</source><translation>胴</translation></message>
<message><source>Leg</source><translation>脚</translation></message>
<message><source>hip knee ankle toe</source><translation>hip knee ankle toe</translation></message>
<message><source>Arm</source><translation>腕</translation></message>
<message><source>shoulder elbow wrist</source><translation>shoulder elbow wrist</translation></message>
<message><source>Opening</source><translation>開いています</translation></message>
<message><source>Too much foreground</source><translation>前景が多すぎます</translation></message>
<message><source>Fewer than two cameras have a picture</source><translation>映像のあるカメラが2台未満です</translation></message>
<message><source>Mostly out of view</source><translation>ほぼ画面外</translation></message>
<message><source>No fit</source><translation>当てはめ失敗</translation></message>
<message><source>Not told from the background</source><translation>背景と区別できません</translation></message>
<message><source>3D stage</source><translation>3D ステージ</translation></message>
<message><source>Hull</source><translation>視体積</translation></message>
<message><source>Thinned</source><translation>細線</translation></message>
<message><source>Drag to turn, scroll to zoom, double-click to see the whole rig</source><translation>ドラッグで回転、スクロールで拡大、ダブルクリックで全体表示</translation></message>
<message><source>The avatar's opacity</source><translation>アバターの不透明度</translation></message>
<message><source>Silhouettes only</source><translation>シルエットのみ</translation></message>
<message><source>Starting</source><translation>開始中</translation></message>
<message><source>People: {0}</source><translation>人数: {0}</translation></message>
<message><source>Rough estimate</source><translation>おおまかな推定</translation></message>
<message><source>Save as</source><translation>名前を付けて保存</translation></message>
<message><source>{0} was not saved. End its name with .{1}.</source><translation>{0} は保存されませんでした。名前の末尾を .{1} にしてください。</translation></message>
<message><source>Saved as {0}</source><translation>{0} に保存しました</translation></message>
<message><source>The first start takes a minute or two. Later ones take seconds.</source><translation>初回の起動には1〜2分かかります。次回からは数秒です。</translation></message>
<message><source>Nothing is open</source><translation>何も開いていません</translation></message>
<message><source>Drop a take's folder here, or choose from Cameras.</source><translation>テイクのフォルダーをここへドロップするか、「カメラ」から選んでください。</translation></message>
<message><source>Live</source><translation>ライブ</translation></message>
<message><source>Gait</source><translation>歩容</translation></message>
<message><source>Setting up</source><translation>設定しています</translation></message>
<message><source>Recording was interrupted last time. What was recorded is kept: {0}.</source><translation>前回の録画は中断されました。録画できた分は残っています: {0}</translation></message>
<message><source>Stop the recording first.</source><translation>先に録画を停止してください。</translation></message>
<message><source>Keep or discard this visitor first.</source><translation>先にこの来場者を保存するか破棄してください。</translation></message>
<message><source>Choose a take's folder</source><translation>テイクのフォルダーを選択</translation></message>
<message><source>Folder for the visits…</source><translation>記録のフォルダー…</translation></message>
<message><source>QR codes for visitors…</source><translation>来場者用 QR コード…</translation></message>
<message><source>Live pose (VMC)…</source><translation>ライブ姿勢 (VMC)…</translation></message>
<message><source>Folder for the visits</source><translation>記録のフォルダー</translation></message>
<message><source>Live pose (VMC)</source><translation>ライブ姿勢 (VMC)</translation></message>
<message><source>Send the live pose to an avatar program</source><translation>姿勢をアバターソフトへ送信する</translation></message>
<message><source>With no address it stays on this computer. It is not encrypted.</source><translation>アドレスが空欄なら、このコンピューターの中だけで送ります。暗号化はされません。</translation></message>
<message><source>A visitor scans a code, and their phone fetches their clip and card from this computer. The phone must be on the same network, such as this computer's hotspot. The page is not encrypted.</source><translation>来場者がコードをスキャンすると、このコンピューターから動画とカードをスマートフォンで受け取れます。スマートフォンは、このコンピューターのホットスポットなど同じネットワークにつなぐ必要があります。通信は暗号化されません。</translation></message>
<message><source>QR codes for visitors</source><translation>来場者用 QR コード</translation></message>
<message><source>Not connected now</source><translation>現在は未接続</translation></message>
<message><source> h</source><translation> 時間</translation></message>
<message><source>Listen on</source><translation>待ち受けるアドレス</translation></message>
<message><source>Port</source><translation>ポート</translation></message>
<message><source>A code works for</source><translation>コードの有効時間</translation></message>
<message><source>This computer only, to try it</source><translation>このコンピューターのみ（お試し用）</translation></message>
<message><source>Settings</source><translation>設定</translation></message>
<message><source>Open take…</source><translation>テイクを開く…</translation></message>
<message><source>Your cameras</source><translation>お使いのカメラ</translation></message>
<message><source>Set up your cameras…</source><translation>カメラを設定…</translation></message>
<message><source>Rehearse the set-up…</source><translation>設定の練習…</translation></message>
<message><source>English</source><translation>English</translation></message>
<message><source>Dismiss</source><translation>閉じる</translation></message>
<message><source>(and {0} more)</source><translation>（ほか {0} 件）</translation></message>
<message><source>Merged</source><translation>結合</translation></message>
<message><source>Unknown</source><translation>不明</translation></message>
<message><source>Fusion</source><translation>Fusion</translation></message>
<message><source>Capture the empty stage</source><translation>無人のステージを撮影</translation></message>
<message><source>Clear the stage, and light it as it will be all day. Press the button, and step out of every picture. Afterwards, whatever shows white would be taken for a person.</source><translation>ステージを空にして、当日と同じ照明にしてください。ボタンを押したら、どのカメラにも映らない所へ出てください。その後に白く見える部分は、人物と見なされます。</translation></message>
<message><source>Subtract the empty stage</source><translation>無人のステージとの差分</translation></message>
<message><source>Key on the screen's colour</source><translation>スクリーンの色で切り抜く</translation></message>
<message><source>QUALITY</source><translation>品質</translation></message>
<message><source>Step out of the pictures.</source><translation>映像の外へ出てください。</translation></message>
<message><source>Capture the empty stage: {0} {1} no background.</source><translation>無人のステージを撮影してください。{0} の背景がありません。</translation></message>
<message><source>{0} shows no coloured screen. Choose to subtract the empty stage.</source><translation>{0} に色付きスクリーンが映っていません。無人のステージとの差分を選んでください。</translation></message>
<message><source>Captured. Unless someone is in view, clear or light {0} and capture again.</source><translation>撮影しました。人が映っていないのであれば、{0} の前を片付けるか照らして、撮り直してください。</translation></message>
<message><source>Every background is good.</source><translation>すべての背景が良好です。</translation></message>
<message><source>Capturing in {0}…</source><translation>撮影まで {0}…</translation></message>
<message><source>Board</source><translation>ボード</translation></message>
<message><source>Print the board at 100% and glue it to something flat and stiff, or describe one that you have. Then measure a square, and correct its size if it differs: every length follows from it.</source><translation>ボードを100%で印刷して平らな硬い板に貼るか、お持ちのボードの仕様を入力してください。次にマスの大きさを測り、違っていれば直します。すべての長さがこれで決まります。</translation></message>
<message><source>One sheet</source><translation>1枚</translation></message>
<message><source>{0}×{1} sheets</source><translation>{0}×{1} 枚</translation></message>
<message><source>Checkerboard</source><translation>チェッカーボード</translation></message>
<message><source>PRINT OURS</source><translation>ボードを印刷する</translation></message>
<message><source>Paper</source><translation>用紙</translation></message>
<message><source>Save as PDF…</source><translation>PDF を保存…</translation></message>
<message><source>THE BOARD IN YOUR HANDS</source><translation>お手元のボード</translation></message>
<message><source>Kind</source><translation>種類</translation></message>
<message><source>Squares</source><translation>マスの数</translation></message>
<message><source>A square's side</source><translation>マスの一辺</translation></message>
<message><source>A marker's side</source><translation>マーカーの一辺</translation></message>
<message><source>Dictionary</source><translation>辞書</translation></message>
<message><source>The board is recognised in {0}.</source><translation>{0} でボードを認識しました。</translation></message>
<message><source>Show the board to a camera to try this description, or go on.</source><translation>ボードをカメラに見せてこの仕様を試すか、次へ進んでください。</translation></message>
<message><source>Save the board</source><translation>ボードを保存</translation></message>
<message><source>{0}×{1} cm. A 720p webcam reads it up to about {2} m away.</source><translation>{0}×{1} cm。720p のウェブカメラで約 {2} m 先まで読めます。</translation></message>
<message><source>As the camera is set</source><translation>カメラの設定のまま</translation></message>
<message><source>The frequency of the room's electricity, at which lamps flicker</source><translation>部屋の電源周波数です。照明はこの周波数でちらつきます</translation></message>
<message><source>None</source><translation>なし</translation></message>
<message><source>90° right</source><translation>右へ 90°</translation></message>
<message><source>90° left</source><translation>左へ 90°</translation></message>
<message><source>Exposure</source><translation>露出</translation></message>
<message><source>Colour</source><translation>色</translation></message>
<message><source>Focus</source><translation>焦点</translation></message>
<message><source>How much later than the others' this camera's pictures arrive</source><translation>このカメラの映像が他より遅れて届く時間</translation></message>
<message><source>Mode</source><translation>モード</translation></message>
<message><source>Mains</source><translation>電源周波数</translation></message>
<message><source>Lock</source><translation>固定</translation></message>
<message><source>Rotation</source><translation>回転</translation></message>
<message><source>Delay</source><translation>遅延</translation></message>
<message><source>uncompressed</source><translation>非圧縮</translation></message>
<message><source>Tick the cameras to use, and aim them so that all see a standing person whole. Fix them firmly: none may move after this. They all run at once here, which tests the USB ports.</source><translation>使うカメラを選び、立った人の全身がすべてに映るよう向けてください。この後は動かせないので、しっかり固定します。ここでは全台を同時に動かし、USB ポートも確かめます。</translation></message>
<message><source>All cameras are running.</source><translation>すべてのカメラが動作しています。</translation></message>
<message><source>A ring of cameras round a stage</source><translation>ステージを囲むカメラ</translation></message>
<message><source>A walking lane: a front and a side camera</source><translation>歩行レーン: 正面と側面のカメラ</translation></message>
<message><source>Frames further apart than this are never taken for one instant</source><translation>これより離れたフレームは同じ瞬間とみなしません</translation></message>
<message><source>Hardware trigger</source><translation>外部トリガー</translation></message>
<message><source>Try a lower mode</source><translation>低いモードを試す</translation></message>
<message><source>Rescan</source><translation>再検索</translation></message>
<message><source>Add stream…</source><translation>ストリーム…</translation></message>
<message><source>Add file…</source><translation>ファイル…</translation></message>
<message><source>In step within</source><translation>同期の許容</translation></message>
<message><source>Import a calibration…</source><translation>キャリブレーションを読み込む…</translation></message>
<message><source>No USB camera is found. Plug one in and press Rescan, or add a stream.</source><translation>USB カメラが見つかりません。接続して「再検索」を押すか、ストリームを追加してください。</translation></message>
<message><source>Opening {0}…</source><translation>{0} を開いています…</translation></message>
<message><source>Add a stream</source><translation>ストリームを追加</translation></message>
<message><source>Its rtsp:// or http:// address:</source><translation>rtsp:// または http:// のアドレス:</translation></message>
<message><source>Choose a video to play as a camera</source><translation>カメラとして再生する動画を選択</translation></message>
<message><source>virtual</source><translation>仮想</translation></message>
<message><source>Poor</source><translation>不良</translation></message>
<message><source>Check</source><translation>確認</translation></message>
<message><source>The cameras should stand here as they do in the room. People are followed only on the green stage, and a standing adult is well seen inside the blue outline. Step in, and your hull should appear with its feet on the floor.</source><translation>カメラが実際の部屋と同じ配置で表示されるはずです。追跡するのは緑のステージ上の人だけで、青い枠は立った大人がよく見える範囲です。中に入ると、足が床に着いた視体積が現れます。</translation></message>
<message><source>Verdict</source><translation>判定</translation></message>
<message><source>OPTIONAL: A TAPE FROM LENS TO LENS</source><translation>任意：レンズ間の実測距離</translation></message>
<message><source>Go back: an earlier step is not done.</source><translation>前の手順が終わっていません。戻ってください。</translation></message>
<message><source>{0} Finish saves this rig.</source><translation>{0:tr} 「完了」でこの構成を保存します。</translation></message>
<message><source>It is the only check of the scale.</source><translation>縮尺を確かめる方法はこれだけです。</translation></message>
<message><source>ERROR ON THE BOARD</source><translation>ボード上の誤差</translation></message>
<message><source>A point within a metre of the middle is likely to be {0} mm off.</source><translation>中央から 1 m 以内の点の誤差は、{0} mm 程度と見込まれます。</translation></message>
<message><source>Floor and origin</source><translation>床と原点</translation></message>
<message><source>Lay the board flat on the floor, in the middle of the stage. Its centre becomes the origin. If no camera finds it at so low an angle, click its corners, or those of a box's top.</source><translation>ボードをステージ中央の床に平らに置いてください。その中心が原点になります。角度が浅くて認識されないときは、ボードか箱の上面の四隅をクリックします。</translation></message>
<message><source>The board is lying on the floor</source><translation>ボードを床に置きました</translation></message>
<message><source>Use the corners</source><translation>この四隅を使う</translation></message>
<message><source>Click in</source><translation>クリックする映像</translation></message>
<message><source>Width</source><translation>幅</translation></message>
<message><source>Depth</source><translation>奥行き</translation></message>
<message><source>Above the floor</source><translation>床からの高さ</translation></message>
<message><source>FROM THE BOARD</source><translation>ボードから</translation></message>
<message><source>OR FROM FOUR CORNERS</source><translation>または四隅から</translation></message>
<message><source>Choose a camera, zoom with the wheel, and click the pattern's or the box's four corners. More cameras make it better.</source><translation>カメラを選び、ホイールで拡大して、模様か箱の四隅をクリックしてください。複数のカメラで行うと精度が上がります。</translation></message>
<message><source>Lay the board on the floor and press the button, or click four corners.</source><translation>ボードを床に置いてボタンを押すか、四隅をクリックしてください。</translation></message>
<message><source>The floor is set. Check the cameras' heights: {0}.</source><translation>床を設定しました。カメラの高さを確認してください: {0}</translation></message>
<message><source>Found in {0}.</source><translation>{0} で見つかりました。</translation></message>
<message><source>No camera finds it yet.</source><translation>まだどのカメラでも見つかりません。</translation></message>
<message><source>Four corners in {0}.</source><translation>{0} に四隅があります。</translation></message>
<message><source>No camera has four corners yet.</source><translation>四隅を指定したカメラはまだありません。</translation></message>
<message><source>Choose a camera</source><translation>カメラを選択</translation></message>
<message><source>Work it out</source><translation>自動で判定</translation></message>
<message><source>with --size WxH, or a take of these cameras with --take</source><translation>with --size WxH, or a take of these cameras with --take</translation></message>
<message><source>by naming the chosen cameras after those in the file</source><translation>by naming the chosen cameras after those in the file</translation></message>
<message><source>tick the box above</source><translation>tick the box above</translation></message>
<message><source>Units</source><translation>単位</translation></message>
<message><source>Up axis</source><translation>上向きの軸</translation></message>
<message><source>Import a calibration</source><translation>キャリブレーションの読み込み</translation></message>
<message><source>Accept a lens that looks faulty</source><translation>異常に見えるレンズも受け入れる</translation></message>
<message><source>Use it</source><translation>使用する</translation></message>
<message><source>File…</source><translation>ファイル…</translation></message>
<message><source>Choose a calibration</source><translation>キャリブレーションを選択</translation></message>
<message><source>Folder…</source><translation>フォルダー…</translation></message>
<message><source>From</source><translation>読み込み元</translation></message>
<message><source>From Anipose, Pose2Sim, FreeMoCap, Caliscope, EasyMocap, Qualisys, OpenCV, or projection matrices.</source><translation>Anipose、Pose2Sim、FreeMoCap、Caliscope、EasyMocap、Qualisys、OpenCV、射影行列に対応しています。</translation></message>
<message><source>Its cameras {0} are taken to be {1}.</source><translation>ファイルのカメラ {0} を {1} とみなします。</translation></message>
<message><source>All cameras</source><translation>すべてのカメラ</translation></message>
<message><source>Done.</source><translation>完了しました。</translation></message>
<message><source>Starting the cameras…</source><translation>カメラを起動しています…</translation></message>
<message><source>Redo</source><translation>やり直す</translation></message>
<message><source>Drag a handle to reshape the stage, or its inside to move it. Of several people, the one nearest the cross is followed.</source><translation>ハンドルをドラッグすると形が変わり、内側をドラッグすると全体が動きます。複数の人がいるときは、十字に最も近い人を追跡します。</translation></message>
<message><source>Floor plan</source><translation>平面図</translation></message>
<message><source>Use the proposal</source><translation>自動の範囲に戻す</translation></message>
<message><source>Stage</source><translation>ステージ</translation></message>
<message><source>Your place</source><translation>立ち位置</translation></message>
<message><source>Grid: 1 m</source><translation>方眼: 1 m</translation></message>
<message><source>Walk</source><translation>歩く</translation></message>
<message><source>Type your height and press Start. Then walk round the whole stage alone, turn, and wave both arms, until the bars are full. Every length follows from the height.</source><translation>身長を入力して「開始」を押してください。その後、バーがいっぱいになるまで、1 人でステージ全体を歩き回り、向きを変え、両腕を振ってください。長さはすべて身長をもとに決まります。</translation></message>
<message><source>Start</source><translation>開始</translation></message>
<message><source>Solve with what there is</source><translation>今あるデータで計算</translation></message>
<message><source>Your height, in shoes</source><translation>靴を履いた身長</translation></message>
<message><source>WHAT IT STILL NEEDS</source><translation>まだ必要なもの</translation></message>
<message><source>No picture of the walk is saved.</source><translation>歩いている間の映像は保存されません。</translation></message>
<message><source>Press Start.</source><translation>「開始」を押してください。</translation></message>
<message><source>Type your height.</source><translation>身長を入力してください。</translation></message>
<message><source>Every camera is placed. To calibrate again, press Start.</source><translation>すべてのカメラの位置が決まりました。やり直すには「開始」を押してください。</translation></message>
<message><source>Calibrated, with an uncertainty of {0} mm. For better, start again and use more of the stage.</source><translation>キャリブレーションが完了しました。不確かさは {0} mm です。精度を上げるには、ステージをもっと広く使ってやり直してください。</translation></message>
<message><source>Start again</source><translation>やり直す</translation></message>
<message><source>Lenses</source><translation>レンズ</translation></message>
<message><source>Show the board to each camera in turn, close enough to fill half of the picture. Tilt it and pause, in a new place each time, until the picture is blue. Sharp, new views are taken by themselves.</source><translation>各カメラに順番に、映像の半分を占める近さでボードを見せてください。傾けて止める動作を、映像が青くなるまで場所を変えて繰り返します。鮮明で新しい視点は自動で取り込まれます。</translation></message>
<message><source>Every lens is known.</source><translation>すべてのレンズが求まりました。</translation></message>
<message><source>Show the board to {0}.</source><translation>{0} にボードを見せてください。</translation></message>
<message><source>Camera positions</source><translation>カメラの位置</translation></message>
<message><source>Walk round the stage with the board. Hold it still for a moment wherever two or more cameras see its face. Each camera needs only its neighbours; the chain does the rest.</source><translation>ボードを持ってステージを一周し、2台以上から表が見える所で少し静止してください。各カメラは隣のカメラとつながれば十分です。</translation></message>
<message><source>Every camera is placed. If one has moved since, redo it alone.</source><translation>すべてのカメラの位置が求まりました。後で動いたカメラは、その1台だけやり直せます。</translation></message>
<message><source>VIEWS THAT EACH PAIR SHARES</source><translation>カメラの組ごとの共通の枚数</translation></message>
<message><source>Go back: a lens is missing.</source><translation>未完了のレンズがあります。戻ってください。</translation></message>
<message><source>Hold the board still.</source><translation>ボードを静止させてください。</translation></message>
<message><source>The cameras must learn where they stand. Choose what they learn it from.</source><translation>カメラの位置を求めます。何を手がかりにするか選んでください。</translation></message>
<message><source>From a person</source><translation>人物から</translation></message>
<message><source>With a printed board</source><translation>印刷したボードで</translation></message>
<message><source>Type your height, then walk round the stage and wave for twenty seconds. Lengths come out right to about 2%.</source><translation>身長を入力し、20 秒間ステージを歩き回って手を振ります。長さの誤差は 2% 程度です。</translation></message>
<message><source>Print a board, glue it to something stiff, and show it to the cameras in three rounds. It is the most exact way, and the only one for fisheye lenses.</source><translation>ボードを印刷して硬い板に貼り、3 回に分けてカメラに見せます。最も正確で、魚眼レンズにはこの方法が必要です。</translation></message>
<message><source>Choose one, and go on.</source><translation>どちらかを選んで進んでください。</translation></message>
<message><source>Rehearse the set-up</source><translation>設定の練習</translation></message>
<message><source>Set up the cameras</source><translation>カメラの設定</translation></message>
<message><source>Close and keep</source><translation>保存して閉じる</translation></message>
<message><source>{0} is not valid JSON: {1}. Correct that line.</source><translation>{0} は正しい JSON ではありません: {1}。その行を修正してください。</translation></message>
<message><source>{0} must list 1 to {1} parts, each under [[parts]].</source><translation>{0} には [[parts]] で1〜{1} 個の部品を書いてください。</translation></message>
<message><source>{0} is missing</source><translation>{0} がありません</translation></message>
<message><source>{0}, part {1}: {2}. Correct it.</source><translation>{0} の部品 {1}: {2}。修正してください。</translation></message>
<message><source>{0} has more than {1} triangles. Simplify its meshes.</source><translation>{0} の三角形が {1} 個を超えています。メッシュを簡略化してください。</translation></message>
<message><source>min and max</source><translation>min and max</translation></message>
<message><source>{0} has two parts of one name. Rename one.</source><translation>{0} に同じ名前の部品が2つあります。一方の名前を変えてください。</translation></message>
<message><source>{0}: the parent of {1} is {2}, which is no part. Check the spelling.</source><translation>{0}: {1} の親 {2} という部品はありません。つづりを確認してください。</translation></message>
<message><source>{0}: the parts {1} form a cycle. They must be a tree.</source><translation>{0}: 部品 {1} が循環しています。木構造にしてください。</translation></message>
<message><source>{0}: {1} have no parent. Give one to all but one of them.</source><translation>{0}: {1} に親がありません。1つを除いて親を指定してください。</translation></message>
<message><source>{0} holds points and no surface. Give a mesh of triangles.</source><translation>{0} は点だけで面がありません。三角形メッシュを指定してください。</translation></message>
<message><source>{0} is not an OBJ, PLY, STL, GLB or XYZ file. Export the scan as one of those.</source><translation>{0} は OBJ、PLY、STL、GLB、XYZ のいずれでもありません。このどれかの形式でスキャンを書き出してください。</translation></message>
<message><source>{0} is damaged, or is not a mesh or a cloud of points. Export it again.</source><translation>{0} は壊れているか、メッシュでも点群でもありません。書き出し直してください。</translation></message>
<message><source>{0} is empty or flat. Export the scan again.</source><translation>{0} は空か平らです。スキャンを書き出し直してください。</translation></message>
<message><source>{0} has {1} triangles, and the limit is {2}. Simplify it.</source><translation>{0} には三角形が {1} 個あり、上限は {2} 個です。簡略化してください。</translation></message>
<message><source>Nobody is wholly in view. Keep the walker in the picture from head to foot.</source><translation>全身が映っている人がいません。頭から足まで映るようにしてください。</translation></message>
<message><source>The person stays in one place and takes no regular steps. Ask them to walk across.</source><translation>同じ場所にいて、規則的な歩みがありません。横切るように歩いてもらってください。</translation></message>
<message><source>The person turns round. Ask them to walk straight across, and to turn out of view.</source><translation>途中で向きを変えています。まっすぐ横切り、画面の外で折り返してもらってください。</translation></message>
<message><source>The walk is too short. It needs at least three steps at a steady pace in view.</source><translation>歩行が短すぎます。画面の中で、一定の速さで3歩以上必要です。</translation></message>
<message><source>Two people are in view. Let one walk at a time.</source><translation>2人が映っています。1人ずつ歩いてください。</translation></message>
<message><source>The path is curved. Ask them to walk in a straight line.</source><translation>進路が曲がっています。まっすぐ歩いてもらってください。</translation></message>
<message><source>The head or the feet are out of the picture. Film the walker from head to foot.</source><translation>頭か足が画面の外に出ています。頭から足まで映るように撮影してください。</translation></message>
<message><source>The walker is under 40 pixels tall in the picture. Move the camera closer.</source><translation>画面内の歩行者の高さが 40 ピクセル未満です。カメラを近づけてください。</translation></message>
<message><source>The silhouettes do not show one whole person, so the keying has failed. Record the empty background, and choose clothes that stand out from it.</source><translation>シルエットが 1 人の全身になっておらず、切り抜きに失敗しています。無人の背景を撮影し、背景と見分けやすい服を選んでください。</translation></message>
<message><source>The person moves, but their legs show no regular steps. Film from the side, with the legs uncovered and standing out from the background.</source><translation>移動はしていますが、脚に規則的な歩みが見られません。脚が隠れず背景と見分けられるようにして、横から撮影してください。</translation></message>
<message><source>the result is beyond what people do when they walk, so the measurement failed</source><translation>結果が人の歩行の範囲を超えており、計測に失敗しました</translation></message>
<message><source>too uncertain: film more steps, from the side, or give the focal length</source><translation>不確かさが大きすぎます。横からもっと多くの歩数を撮影するか、焦点距離を指定してください</translation></message>
<message><source>{0}: check the calibration, or the distance and focal length</source><translation>{0:tr}。キャリブレーション、または距離と焦点距離を確認してください</translation></message>
<message><source>the steps are so slow that this may be slow motion: give the factor, or 1 for real time</source><translation>歩みが遅く、スローモーションの可能性があります。倍率（実時間なら 1）を指定してください</translation></message>
<message><source>on a treadmill, or with a camera that follows, it needs two calibrated cameras</source><translation>トレッドミルや追いかけるカメラでは、キャリブレーション済みのカメラが 2 台必要です</translation></message>
<message><source>a walk towards or away from the camera needs a calibration for it</source><translation>カメラに近づく、または遠ざかる歩行では、キャリブレーションが必要です</translation></message>
<message><source>the feet slide in the picture: the camera travels with the walker, or the floor moves</source><translation>画面内で足が滑っています。カメラが歩行者と一緒に動いているか、床が動いています</translation></message>
<message><source>chest shoulder elbow</source><translation>chest shoulder elbow</translation></message>
<message><source>elbow wrist fingers</source><translation>elbow wrist fingers</translation></message>
<message><source>pelvis hip knee ankle toe</source><translation>pelvis hip knee ankle toe</translation></message>
<message><source>{0} is missing or unknown</source><translation>{0} がないか、不明です</translation></message>
<message><source>{0} is not a list of model graphs: {1}. Correct the file, or move it away.</source><translation>{0} はモデルグラフの一覧ではありません: {1}。ファイルを修正するか、別の場所へ移してください。</translation></message>
<message><source>too much foreground: check the keying and the background</source><translation>前景が多すぎます。切り抜きと背景を確認してください</translation></message>
<message><source>fewer than two cameras have a picture</source><translation>映像のあるカメラが2台未満です</translation></message>
<message><source>The results in {0} are damaged. Run `hullbooth batch` to make them again.</source><translation>{0} の結果が壊れています。`hullbooth batch` で作り直してください。</translation></message>
<message><source>A second person or a large object is on the stage. Only one person is followed.</source><translation>ステージに2人目の人か大きな物があります。追跡するのは1人だけです。</translation></message>
<message><source>More people are on the stage than are followed, or a large object is.</source><translation>追跡する人数より多くの人か、大きな物がステージにあります。</translation></message>
<message><source>This does not look like one person. Check for a second person, furniture, or bad keying.</source><translation>1人の人物に見えません。別の人や家具、切り抜きの不良がないか確認してください。</translation></message>
<message><source>A seat hides part of the body. Without the person network, the joints there are guesses.</source><translation>いすが体の一部を隠しています。人物ネットワークがないため、その部分の関節は推測です。</translation></message>
<message><source>The person is partly out of view. Ask them to step towards the middle.</source><translation>体の一部が画面から出ています。中央へ寄ってもらってください。</translation></message>
<message><source>The cameras look along nearly one line, so without the person network depth is a guess. Set two of them at right angles.</source><translation>カメラの向きがほぼ一直線上にあるため、人物ネットワークがないと奥行きは推測になります。2 台を直角に配置してください。</translation></message>
<message><source>The person cannot be told from the background in {0}.</source><translation>{0} では人物と背景を区別できません。</translation></message>
<message><source>The legs cannot be told from the floor in {0}.</source><translation>{0} では脚と床を区別できません。</translation></message>
<message><source>The upper body cannot be told from the background in {0}.</source><translation>{0} では上半身と背景を区別できません。</translation></message>
<message><source>Someone or something hides the person from camera {0}.</source><translation>人か物が、カメラ {0} から人物を隠しています。</translation></message>
<message><source>Camera {0} disagrees with the others. It may have been moved, be out of step, or key badly.</source><translation>カメラ {0} が他のカメラと一致しません。動かされたか、同期がずれているか、キーイングが不良の可能性があります。</translation></message>
<message><source>Cameras {0} and {1} disagree. One may have been moved, be out of step, or key badly.</source><translation>カメラ {0} と {1} が一致しません。どちらかが動かされたか、同期がずれているか、キーイングが不良の可能性があります。</translation></message>
<message><source>Camera {0} has turned by {1}° since its background was taken. That is allowed for, but calibrate it again when you can.</source><translation>カメラ {0} は背景の撮影後に {1}° 回転しました。補正していますが、都合のよいときに再キャリブレーションしてください。</translation></message>
<message><source>Walk round the whole stage for twenty seconds, turn, and wave both arms.</source><translation>20 秒間、向きを変えながらステージ全体を歩き回り、両腕を振ってください。</translation></message>
<message><source>A height of {0} m is not plausible. Give it in metres, from {1} to {2}, as in 1.72.</source><translation>身長 {0} m は現実的ではありません。1.72 のように、{1} から {2} までのメートルで指定してください。</translation></message>
<message><source>The motion settles too little of the cameras' places. {0}</source><translation>この動作ではカメラの位置を十分に決められません。{0:tr}</translation></message>
<message><source>No body fits what the cameras show. One person must be alone on the stage, in close clothes that stand out from the room.</source><translation>カメラの映像に合う体が見つかりません。部屋と見分けやすい体に沿った服で、1 人だけがステージに立ってください。</translation></message>
<message><source>The fitted body does not match camera {0}. Check that it stood still, and that the person stands out from the room in it.</source><translation>当てはめた体がカメラ {0} と合いません。カメラが動いていないことと、その映像で人物が背景と見分けられることを確認してください。</translation></message>
<message><source>The motion leaves the calibration uncertain by {0} mm, and the limit is {1} mm. {2}</source><translation>この動作ではキャリブレーションの不確かさが {0} mm で、上限の {1} mm を超えます。{2:tr}</translation></message>
<message><source>mostly out of view</source><translation>大部分が視野の外です</translation></message>
<message><source>no fit: the shape is not that of one person</source><translation>当てはまりません：一人の人の形ではありません</translation></message>
<message><source>no fit: the person cannot be told from the background</source><translation>フィット不可：人物と背景を区別できません</translation></message>
<message><source>Take</source><translation>テイク</translation></message>
<message><source>{0} has {1} videos, and one camera's recording may have {2} chapters. Keep only the chapters of one recording there.</source><translation>{0} には動画が {1} 本ありますが、1 台の録画の分割ファイルは {2} 本までです。1 回の録画の分割ファイルだけを置いてください。</translation></message>
<message><source>{0} and {1} are different recordings, not chapters of one. Keep only the chapters of one recording there.</source><translation>{0} と {1} は別々の録画で、分割ファイルではありません。1 回の録画の分割ファイルだけを置いてください。</translation></message>
<message><source>A chapter is missing between {0} and {1}. Copy it from the camera.</source><translation>{0} と {1} の間の分割ファイルがありません。カメラからコピーしてください。</translation></message>
<message><source>{0} and {1} differ in size, so they are not chapters of one recording. Keep only the chapters of one recording there.</source><translation>{0} と {1} は画面サイズが違うため、同じ録画の分割ファイルではありません。1 回の録画の分割ファイルだけを置いてください。</translation></message>
<message><source>{0} cannot be read ({1}). Check it.</source><translation>{0} を読めません（{1}）。確認してください。</translation></message>
<message><source>{0} holds no images. Put the camera's frames in it.</source><translation>{0} に画像がありません。カメラのフレームを入れてください。</translation></message>
<message><source>{0} is not a readable image. Replace or remove it.</source><translation>{0} は読める画像ではありません。置き換えるか削除してください。</translation></message>
<message><source>{0} is not a readable image and is left out.</source><translation>{0} は読める画像ではないため除外します。</translation></message>
<message><source>{0} is {1}×{2}, but the camera's first image is {3}×{4}. Give all of its images one size.</source><translation>{0} は {1}×{2} ですが、このカメラの最初の画像は {3}×{4} です。すべて同じサイズにしてください。</translation></message>
<message><source>{0} is not a readable image. Give a mask, such as a PNG file.</source><translation>{0} は読める画像ではありません。PNG などのマスクを指定してください。</translation></message>
<message><source>{0} is empty: it has one colour all over. Give a mask with a figure in it.</source><translation>{0} は全体が1色で、空です。図形のあるマスクを指定してください。</translation></message>
<message><source>{0} looks like a photograph, not a mask. Give a white figure on black or a black one on white; `hullbooth segment` makes masks from a take.</source><translation>{0} はマスクではなく写真のようです。黒地に白、または白地に黒の図形を指定してください。`hullbooth segment` でテイクからマスクを作れます。</translation></message>
<message><source>{0} is all but empty. Give a mask whose figure has at least {1} pixels.</source><translation>{0} はほとんど空です。図形が {1} 画素以上あるマスクを指定してください。</translation></message>
<message><source>{0} is far too large: each side must be 16 to {1} px. Scale it to fit.</source><translation>{0} は大きすぎます。各辺は 16〜{1} px である必要があります。サイズを変更してください。</translation></message>
<message><source>This {0} project has {1} recordings, and the one in {2} is used. For another, give its folder, such as {3}.</source><translation>この {0} プロジェクトには録画が {1} 件あり、{2} のものを使います。ほかの録画を使うには、{3} のようにそのフォルダーを指定してください。</translation></message>
<message><source>{0} is not a folder or a video. Give a take's folder, or a video.</source><translation>{0} はフォルダーでも動画でもありません。テイクのフォルダーか動画を指定してください。</translation></message>
<message><source>{0} is not a take: it has no videos/&lt;camera&gt;.mp4, videos/&lt;camera&gt;/ or masks/&lt;camera&gt;/. Give the folder that holds one of those.</source><translation>{0} はテイクではありません。videos/&lt;camera&gt;.mp4、videos/&lt;camera&gt;/、masks/&lt;camera&gt;/ のいずれかを含むフォルダーを指定してください。</translation></message>
<message><source>{0} and {1} are the same camera. Remove one.</source><translation>{0} と {1} は同じカメラです。一方を削除してください。</translation></message>
<message><source>Camera {0} has no place in {1}, and is left out.</source><translation>カメラ {0} は {1} に位置がないため、除外します。</translation></message>
<message><source>{0} has no camera named {1}. Choose from: {2}.</source><translation>{0} に {1} というカメラはありません。次から選んでください: {2}</translation></message>
<message><source>The video of camera {0} is missing from {1}, though the calibration lists it. Restore it, or name the other cameras with --cameras.</source><translation>キャリブレーションにあるカメラ {0} の動画が {1} にありません。元に戻すか、--cameras で他のカメラを指定してください。</translation></message>
<message><source>Camera {0} is not in {1}, which lists {2}. Rename its video to match, calibrate it, or leave it out with --cameras.</source><translation>カメラ {0} は {1} にありません（あるのは {2}）。動画の名前を合わせるか、キャリブレーションするか、--cameras で除外してください。</translation></message>
<message><source>{0} has {1} cameras and the limit is {2}. Choose some with --cameras.</source><translation>{0} にはカメラが {1} 台あり、上限は {2} 台です。--cameras で選んでください。</translation></message>
<message><source>A stream's address starts with rtsp:// or http://, as in http://phone.local:8080/video</source><translation>ストリームのアドレスは rtsp:// か http:// で始めます。例: http://phone.local:8080/video</translation></message>
<message><source>is not plugged in. Plug it into the port where it was set up.</source><translation>接続されていません。設定したときのポートに接続してください。</translation></message>
<message><source>cannot be set to the mains' frequency. Lamps may flicker in its picture.</source><translation>電源周波数に合わせられません。映像で照明がちらつくことがあります。</translation></message>
<message><source>cannot lock its focus. Turn autofocus off in its maker's program.</source><translation>フォーカスを固定できません。メーカーのソフトでオートフォーカスを切ってください。</translation></message>
<message><source>cannot lock its {0}. Keying makes up for slow drift.</source><translation>{0} を固定できません。ゆるやかな変化は切り抜きで補正します。</translation></message>
<message><source>cannot be played: {0}</source><translation>再生できません: {0:tr}</translation></message>
<message><source>has a damaged frame. Check the file.</source><translation>壊れたフレームがあります。ファイルを確認してください。</translation></message>
<message><source>{0} · {1} fps · {2} dropped</source><translation>{0} · {1} fps · 欠落 {2}</translation></message>
<message><source>has stalled. Check its cable or network.</source><translation>停止しています。ケーブルかネットワークを確認してください。</translation></message>
<message><source>takes too long to open. Try another port.</source><translation>開くのに時間がかかりすぎます。別のポートを試してください。</translation></message>
<message><source>Camera {0} {1}</source><translation>カメラ {0}: {1:tr}</translation></message>
<message><source>repeats one picture. Check its cable, and that its lens is not covered.</source><translation>同じ画像を繰り返しています。ケーブルと、レンズがふさがれていないかを確認してください。</translation></message>
<message><source>The disk of {0} has {1} MB free, and a minute's recording needs {2} MB. Free some space.</source><translation>{0} のディスクの空きは {1} MB ですが、1分の録画に {2} MB 必要です。容量を空けてください。</translation></message>
<message><source>{0} frame sets were dropped, as the computer could not write them in time.</source><translation>書き込みが間に合わず、{0} フレームが欠落しました。</translation></message>
<message><source>Recording stopped after {0} s: {1}. Check the disk.</source><translation>録画は {0} 秒で停止しました: {1:tr}。ディスクを確認してください。</translation></message>
<message><source>the disk is nearly full</source><translation>ディスクがほぼ満杯です</translation></message>
<message><source>the disk is full</source><translation>ディスクが満杯です</translation></message>
<message><source>Camera {0} has no frames from {1} s to {2} s.</source><translation>カメラ {0} には {1} 秒から {2} 秒までフレームがありません。</translation></message>
<message><source>refuses the name or password at {0}. Check its address.</source><translation>{0} でユーザー名かパスワードを拒否しました。アドレスを確認してください。</translation></message>
<message><source>does not answer at {0} ({1}). Check the address and the network.</source><translation>{0} から応答がありません（{1}）。アドレスとネットワークを確認してください。</translation></message>
<message><source>Cameras on one USB controller share its bandwidth: use another port, not a hub, or choose a lower mode.</source><translation>同じ USB コントローラーのカメラは帯域を分け合います。ハブを避けて別のポートを使うか、低いモードを選んでください。</translation></message>
<message><source>gives no pictures. Check its cable. {0}</source><translation>映像が来ません。ケーブルを確認してください。{0:tr}</translation></message>
<message><source>is in use. Close other programs that use it.</source><translation>使用中です。このカメラを使っているほかのプログラムを閉じてください。</translation></message>
<message><source>may not be used by this account. Allow camera access, or join the group video.</source><translation>このアカウントでは使えません。カメラへのアクセスを許可するか、video グループに加わってください。</translation></message>
<message><source>cannot be opened. Close other programs that use it, and allow camera access. {0}</source><translation>開けません。このカメラを使っているほかのプログラムを閉じ、カメラへのアクセスを許可してください。{0}</translation></message>
<message><source>is still closing. Unplug it if this lasts.</source><translation>まだ終了処理中です。続く場合は一度抜いてください。</translation></message>
<message><source>Add light. {0}</source><translation>照明を足してください。{0:tr}</translation></message>
<message><source>Choose one of its own modes.</source><translation>このカメラが対応するモードを選んでください。</translation></message>
<message><source>gives {0}×{1} at {2} fps, not the {3}×{4} at {5} asked for. {6}</source><translation>指定した {3}×{4}・{5} fps ではなく {0}×{1}・{2} fps で動作しています。{6:tr}</translation></message>
<message><source>has moved by about {0} px</source><translation>約 {0} px 動きました</translation></message>
<message><source>does not show its stored background: it has been moved, covered or swapped</source><translation>保存した背景が映っていません。動かされたか、ふさがれたか、入れ替わっています</translation></message>
<message><source>Camera {0} {1}. Redo it in the set-up wizard.</source><translation>カメラ {0}: {1:tr}。設定ウィザードでやり直してください。</translation></message>
<message><source>Without it, people whose clothes match the room, and takes with no background, may not be followed.</source><translation>これがないと、服の色が部屋に似ている人や、背景のないテイクを追跡できないことがあります。</translation></message>
<message><source>The person network's runtime, ai-edge-litert, is installed but cannot be loaded.</source><translation>人物ネットワークの実行環境 ai-edge-litert はインストールされていますが、読み込めません。</translation></message>
<message><source>Install the latest Microsoft Visual C++ Redistributable.</source><translation>最新の Microsoft Visual C++ 再頒布可能パッケージをインストールしてください。</translation></message>
<message><source>Run `pip install --force-reinstall ai-edge-litert` in Hullbooth's environment.</source><translation>Hullbooth の環境で `pip install --force-reinstall ai-edge-litert` を実行してください。</translation></message>
<message><source>The person network's runtime, ai-edge-litert, is not installed.</source><translation>人物認識ネットワークのランタイム ai-edge-litert がインストールされていません。</translation></message>
<message><source>Run `pip install ai-edge-litert` in Hullbooth's environment.</source><translation>Hullbooth の環境で `pip install ai-edge-litert` を実行してください。</translation></message>
<message><source>The person network has no runtime for this computer and its Python.</source><translation>このコンピューターと Python で動く人物認識ネットワークのランタイムはありません。</translation></message>
<message><source>It needs Linux, Windows or a Mac with Apple silicon, and Python 3.11 to 3.14.</source><translation>Linux、Windows、Apple シリコンの Mac のいずれかと、Python 3.11〜3.14 が必要です。</translation></message>
<message><source>Run `hullbooth models install`.</source><translation>`hullbooth models install` を実行してください。</translation></message>
<message><source>The person network's file {0} is damaged or cannot be read.</source><translation>人物認識ネットワークのファイル {0} が壊れているか、読み込めません。</translation></message>
<message><source>The person network is not installed.</source><translation>人物認識ネットワークがインストールされていません。</translation></message>
<message><source>Caliscope</source><translation>Caliscope</translation></message>
<message><source>Vicon</source><translation>Vicon</translation></message>
<message><source>{0} is {1}×{2}, and each side must be 16 to {3} px. Scale it to fit.</source><translation>{0} は {1}×{2} ですが、各辺は 16〜{3} px である必要があります。サイズを変更してください。</translation></message>
<message><source>No two of {0} have a frame at the same instant. Check timestamps.csv.</source><translation>{0} には、同じ瞬間のフレームを持つ2台がありません。timestamps.csv を確認してください。</translation></message>
<message><source>The cameras differ in length or rate ({0} ends first), so only the {1} instants that they share are used. Frames left out: {2}.</source><translation>カメラの長さかレートが異なる（{0} が先に終わる）ため、共通する {1} フレームだけを使います。除外したフレーム: {2}</translation></message>
<message><source>The frames are {0} s apart, too far to follow a motion. Check that their times are in seconds.</source><translation>フレームの間隔が {0} 秒あり、動きを追えません。時刻の単位が秒か確認してください。</translation></message>
<message><source>The recordings of {0} do not overlap in time. Check that timestamps.csv uses one clock, in seconds.</source><translation>{0} の録画は時間が重なっていません。timestamps.csv が同じ時計の秒単位か確認してください。</translation></message>
<message><source>The calibration's origin is not on the floor, so the floor is taken from the person's feet.</source><translation>キャリブレーションの原点が床にないため、人物の足から床を求めます。</translation></message>
<message><source>{0} has only one camera in use ({1}), and a 3D skeleton needs at least two. Add a camera, or use `hullbooth segment` for masks.</source><translation>{0} で使われているカメラは1台（{1}）ですが、3D の骨格には2台以上必要です。カメラを追加するか、マスクだけなら `hullbooth segment` を使ってください。</translation></message>
<message><source>{0} has no calibration.toml, which a 3D skeleton needs. Copy the rig's calibration into the take, or calibrate from the person in it: {1}</source><translation>{0} には 3D 骨格に必要な calibration.toml がありません。カメラ構成のキャリブレーションをテイクにコピーするか、映っている人物からキャリブレーションしてください: {1}</translation></message>
<message><source>{0} is {1}×{2}, but camera {3} was calibrated at a size of {4}×{5}.</source><translation>{0} は {1}×{2} ですが、カメラ {3} は {4}×{5} でキャリブレーションされています。</translation></message>
<message><source>{0} Record at the calibrated size, or calibrate again.</source><translation>{0:tr} そのサイズで録画するか、キャリブレーションをやり直してください。</translation></message>
<message><source>{0} The shape is the same, so the calibration is rescaled.</source><translation>{0:tr} 縦横比が同じなので、キャリブレーションを拡大縮小して使います。</translation></message>
<message><source>{0} has {1} rows for camera {2}, which has {3} frames. The first {4} are used.</source><translation>{0} のカメラ {2} の行は {1} 行ですが、フレームは {3} 枚です。最初の {4} 枚を使います。</translation></message>
<message><source>The recording was interrupted. It is whole up to about its last second.</source><translation>録画は中断されました。最後の約1秒より前は完全です。</translation></message>
<message><source>{0} has no header with cam_id and frame_time. Add it as the first line.</source><translation>{0} に cam_id と frame_time の見出しがありません。1行目に追加してください。</translation></message>
<message><source>{0}, line {1}: the cells do not match the header. Correct it.</source><translation>{0} の {1} 行目: セルが見出しと合いません。修正してください。</translation></message>
<message><source>a whole number</source><translation>整数</translation></message>
<message><source>a number of seconds</source><translation>秒数</translation></message>
<message><source>{0}, line {1}: {2} is {3}. It must be {4}.</source><translation>{0} の {1} 行目: {2} が {3} です。{4:tr}にしてください。</translation></message>
<message><source>{0} has no rows for camera {1}. Add them, or remove the file.</source><translation>{0} にカメラ {1} の行がありません。追加するか、ファイルを削除してください。</translation></message>
<message><source>{0}: the rows of camera {1} repeat a frame_time or a sync_index, or the two run in opposite orders. Give each frame its own time, with decimals.</source><translation>{0}: カメラ {1} の行で frame_time か sync_index が重複しているか、両者の順序が逆です。各フレームに小数を含む別々の時刻を付けてください。</translation></message>
<message><source>{0} changes its size at frame {1}. Cut it there, or convert it to one size.</source><translation>{0} はフレーム {1} でサイズが変わります。そこで切るか、同じサイズに変換してください。</translation></message>
<message><source>{0} has damaged frames, which are left out.</source><translation>{0} には壊れたフレームがあり、除外します。</translation></message>
<message><source>{0} cannot be read as a video: it is empty, damaged or was never finished. Copy it again, or leave its camera out with --cameras.</source><translation>{0} は動画として読めません。空か、壊れているか、書き込みが終わっていません。コピーし直すか、--cameras でそのカメラを除外してください。</translation></message>
<message><source>{0} is truncated: it is used as far as it goes, {1} frames.</source><translation>{0} は途中で切れています。{1} フレームまでを使います。</translation></message>
<message><source>Camera</source><translation>カメラ</translation></message>
<message><source>Lens</source><translation>レンズ</translation></message>
<message><source>Rig</source><translation>Rig</translation></message>
<message><source>A {0} of {1}x{2} squares cannot be used. It needs {3} to {4} squares each way.</source><translation>{1}x{2} マスの {0} は使えません。縦横とも {3}〜{4} マス必要です。</translation></message>
<message><source>Squares of {0} mm are not plausible. Give the side of one square in millimetres, from 5 to 1000.</source><translation>{0} mm のマスは不自然です。マスの一辺を 5〜1000 のミリメートルで指定してください。</translation></message>
<message><source>A marker must be smaller than its square. Give its side in millimetres.</source><translation>マーカーはマスより小さくする必要があります。一辺をミリメートルで指定してください。</translation></message>
<message><source>There is no marker dictionary {0}. Choose from: {1}.</source><translation>マーカー辞書 {0} はありません。次から選んでください: {1}</translation></message>
<message><source>{0} has too few markers for this board. Check the dictionary.</source><translation>{0} はこのボードにはマーカーが足りません。辞書を確認してください。</translation></message>
<message><source>Nelder-Mead</source><translation>Nelder-Mead</translation></message>
<message><source>Camera {0} hardly sees a person. Walk round the middle of the stage, where every camera sees all of you.</source><translation>カメラ {0} に人物がほとんど映っていません。すべてのカメラに全身が映るステージ中央を歩き回ってください。</translation></message>
<message><source>Camera {0} does not show the same motion as the others. Check that the videos are of one recording, that no camera moved, and that one person is alone on the stage.</source><translation>カメラ {0} に、ほかのカメラと同じ動きが映っていません。同じ録画の動画であること、カメラが動いていないこと、ステージにいるのが 1 人だけであることを確認してください。</translation></message>
<message><source>Camera {0} never sees the person at the same time as the others. Aim all the cameras at one stage, and walk round its middle.</source><translation>カメラ {0} には、ほかのカメラと同時に人物が映ることがありません。すべてのカメラを同じステージに向け、その中央を歩き回ってください。</translation></message>
<message><source>{0} holds {1}, which is not an array and could run code, so it is not read. Export the calibration again.</source><translation>{0} には配列ではない {1:tr} が含まれ、コードが実行されるおそれがあるため読み込みません。キャリブレーションを書き出し直してください。</translation></message>
<message><source>{0} is damaged or incomplete. Export it again.</source><translation>{0} は壊れているか不完全です。書き出し直してください。</translation></message>
<message><source>data of the type {0}</source><translation>{0} 型のデータ</translation></message>
<message><source>{0} has fewer than two cameras. Give the file or folder that has them all.</source><translation>{0} のカメラは2台未満です。すべてのカメラを含むファイルかフォルダーを指定してください。</translation></message>
<message><source>{0} has two cameras of one name. Rename one of them.</source><translation>{0} に同じ名前のカメラが2台あります。一方の名前を変えてください。</translation></message>
<message><source>{0} does not say how large the pictures are; about {1}×{2}, by its lenses. Give their size with --size WxH, or a take of these cameras with --take.</source><translation>{0} には画像の大きさがありません（レンズから見て約 {1}×{2}）。選んだカメラに、ファイルの中のカメラと同じ名前を付けてください。</translation></message>
<message><source>In {0} with {1} up, {2} has cameras on their sides or far apart. Check --units and --up.</source><translation>単位 {0}、上方向 {1} では、{2} のカメラが横倒しか遠すぎます。単位と上方向を確認してください。</translation></message>
<message><source>Its origin is not on the floor. Set the floor in the set-up wizard, or from the person in a take with `hullbooth check TAKE --keep`.</source><translation>原点が床にありません。設定ウィザードで床を設定するか、`hullbooth check TAKE --keep` でテイクの人物から求めてください。</translation></message>
<message><source>In {0}, the cameras of {1} are {2} m apart. Check --units.</source><translation>単位 {0} では、{1} のカメラの間隔が {2} m になります。単位を確認してください。</translation></message>
<message><source>The cameras of {0} are {1} units apart, which does not settle the unit. Give it with --units.</source><translation>{0} のカメラの間隔は {1} で、単位を決められません。単位を指定してください（--units）。</translation></message>
<message><source>Lengths are taken to be in {0}, which puts the cameras {1} m apart.</source><translation>長さの単位を {0} とみなします。カメラの間隔は {1} m になります。</translation></message>
<message><source>{0} looks faulty: {1}. Check the picture's size and calibrate that camera again, or pass --accept-odd if its picture is cropped.</source><translation>{0} に不具合があるようです：{1}。画像の大きさを確かめて校正し直してください。画像を切り抜いている場合は、上の欄にチェックを入れてください。</translation></message>
<message><source>The cameras of {0} do not settle which way is up. Give the axis with --up, such as z or -y.</source><translation>{0} のカメラからは上の向きを決められません。z や -y のように軸を指定してください（--up）。</translation></message>
<message><source>Up is taken to be {0}.</source><translation>上方向を {0} とみなします。</translation></message>
<message><source>{0} has the cameras {1}, and the videos are {2}. Name each video after its camera.</source><translation>{0} のカメラは {1} で、動画は {2} です。各動画にカメラと同じ名前を付けてください。</translation></message>
<message><source>{0} holds several calibrations ({1}). Give one of them.</source><translation>{0} には複数のキャリブレーション（{1}）があります。1つを指定してください。</translation></message>
<message><source>it lacks {0}</source><translation>{0} がありません</translation></message>
<message><source>it is damaged or incomplete</source><translation>壊れているか、不完全です</translation></message>
<message><source>{0} cannot be read as a calibration: {1}. Export it again.</source><translation>{0} をキャリブレーションとして読めません: {1:tr}。書き出し直してください。</translation></message>
<message><source>{0} is no calibration that Hullbooth knows. Give an Anipose, Pose2Sim, FreeMoCap or Caliscope .toml, a Qualisys .qca.txt, a Vicon .xcp, or a folder of OpenCap, EasyMocap, OpenCV or projection-matrix files.</source><translation>{0} は Hullbooth が対応するキャリブレーションではありません。Anipose、Pose2Sim、FreeMoCap、Caliscope の .toml、Qualisys の .qca.txt、Vicon の .xcp、または OpenCap、EasyMocap、OpenCV、射影行列のファイルが入ったフォルダーを指定してください。</translation></message>
<message><source>{0}: camera {1} has no valid rotation and translation. Export it again.</source><translation>{0}: カメラ {1} の回転と並進が正しくありません。書き出し直してください。</translation></message>
<message><source>{0}, camera {1}</source><translation>{0}、カメラ {1}</translation></message>
<message><source>{0} has no calibrated video camera, and the others see only markers. Calibrate the video cameras in Nexus, and give that file.</source><translation>{0} にはキャリブレーション済みのビデオカメラがなく、ほかのカメラはマーカーしか撮影しません。Nexus でビデオカメラをキャリブレーションし、そのファイルを指定してください。</translation></message>
<message><source>A 3D skeleton needs 2 to {0} cameras, and there is only one ({1}). Add a camera.</source><translation>3D の骨格には 2〜{0} 台のカメラが必要ですが、1 台しかありません（{1}）。カメラを追加してください。</translation></message>
<message><source>A 3D skeleton needs 2 to {0} cameras, and there are {1} ({2}). Choose some with --cameras.</source><translation>3D の骨格には 2〜{0} 台のカメラが必要ですが、{1} 台あります（{2}）。--cameras で選んでください。</translation></message>
<message><source>The views of {0} share no volume above the floor. Aim the cameras at one stage, and check that the calibration has Z up and the floor at z = 0.</source><translation>{0} の視野には、床より上に共通の範囲がありません。カメラを同じステージに向け、キャリブレーションが Z 軸上向きで床が z = 0 か確認してください。</translation></message>
<message><source>By the calibration, camera {0} looks away from the stage. Recalibrate it.</source><translation>キャリブレーションによると、カメラ {0} はステージを向いていません。キャリブレーションをやり直してください。</translation></message>
<message><source>The calibration puts {0} up to {1} m apart. It is probably in millimetres or centimetres: convert its translations to metres.</source><translation>キャリブレーションでは {0} が最大 {1} m 離れています。単位がミリメートルかセンチメートルのようです。メートルに変換してください。</translation></message>
<message><source>The calibration puts {0} all in one place, so their views share no volume that can be measured. Calibrate the cameras' positions.</source><translation>キャリブレーションでは {0} がすべて同じ場所にあり、計測できる範囲がありません。カメラの位置をキャリブレーションしてください。</translation></message>
<message><source>The floor's corners do not agree with the given size, or between the cameras. Check the size, and mark the corners again.</source><translation>床の四隅が、指定したサイズやカメラ同士で一致しません。サイズを確認し、四隅を指定し直してください。</translation></message>
<message><source>That floor puts camera {0} underground. The board must lie flat on the floor: lay it down and try again.</source><translation>その床ではカメラ {0} が地下になります。ボードを床に平らに置いて、もう一度試してください。</translation></message>
<message><source>Camera {0} has {1} different views of the board, and its lens needs at least {2}. Check the board's description, and show it close up, tilted, in all parts of the picture.</source><translation>カメラ {0} のボードの視点は {1} 通りですが、レンズには {2} 通り以上必要です。ボードの仕様を確認し、近づけて傾け、映像の隅々で見せてください。</translation></message>
<message><source>The views of the board do not determine the lens of camera {0}. Tilt the board in different directions, and fill more of the picture with it.</source><translation>ボードの視点からカメラ {0} のレンズを決められません。いろいろな向きに傾け、もっと大きく映してください。</translation></message>
<message><source>The picture of camera {0} is mirrored. Switch mirroring off in the camera's own settings, and record again.</source><translation>カメラ {0} の映像が左右反転しています。カメラ側の設定で左右反転をオフにして、撮り直してください。</translation></message>
<message><source>Camera {0} saw the board at the same moment as {1} fewer than {2} times. Hold the board still between them, where both see its face.</source><translation>カメラ {0} が {1} と同時にボードを見たのは {2} 回未満です。両方から表が見える位置で静止させてください。</translation></message>
<message><source>Its lens is loosely known. Show the board closer and more tilted, all over its picture.</source><translation>レンズの推定が不確かです。ボードをもっと近づけて傾け、画面全体で見せてください。</translation></message>
<message><source>Not checked</source><translation>未確認</translation></message>
<message><source>It shares no view of the board here.</source><translation>ここでは共通のボードの視点がありません。</translation></message>
<message><source>For better, redo it with a stiff board held still.</source><translation>硬いボードを静止させてやり直すと良くなります。</translation></message>
<message><source>Redo it. It may have moved, or refocused.</source><translation>やり直してください。動いたか、焦点が変わった可能性があります。</translation></message>
<message><source>That agrees.</source><translation>一致しています。</translation></message>
<message><source>Check the height that you gave, and walk round more of the stage.</source><translation>入力した身長を確認し、ステージをもっと広く歩き回ってください。</translation></message>
<message><source>Measure a square of the board, and correct its size.</source><translation>ボードのマスを測り、サイズを直してください。</translation></message>
<message><source>The calibration says {0} m, {1} of the tape. {2}</source><translation>キャリブレーションでは {0} m で、巻き尺の {1} です。{2:tr}</translation></message>
<message><source>{0} has the key {1}, and a stage has only format_version, corners and middle. Correct or remove it.</source><translation>{0} にキー {1} があります。ステージに使えるのは format_version、corners、middle だけです。修正するか削除してください。</translation></message>
<message><source>{0} has no list of corners. Add a line such as corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]], in metres.</source><translation>{0} に頂点のリストがありません。corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]] のような行をメートル単位で追加してください。</translation></message>
<message><source>{0}: a stage needs 3 to {1} corners, and this has {2}. Correct the list.</source><translation>{0}: ステージの頂点は 3〜{1} 個必要ですが、{2} 個あります。リストを修正してください。</translation></message>
<message><source>{0} cannot be used. {1} Without the file, a stage is proposed from the cameras.</source><translation>{0} は使えません。{1:tr} このファイルがなければ、ステージはカメラから自動で決まります。</translation></message>
<message><source>{0}: {1} must be two plain numbers, x and y in metres, as in [1.5, -0.8]. Correct that entry.</source><translation>{0}: {1} は [1.5, -0.8] のように、メートル単位の x と y の2つの数にしてください。その項目を修正してください。</translation></message>
<message><source>The stage is {0} m across, and the limit is {1} m. If its corners are in centimetres or millimetres, convert them to metres.</source><translation>ステージの幅が {0} m あり、上限の {1} m を超えています。頂点がセンチメートルやミリメートル単位なら、メートルに直してください。</translation></message>
<message><source>The stage covers {0} m², and a person needs {1} m². Move its corners apart.</source><translation>ステージの面積は {0} m² ですが、1人に {1} m² 必要です。頂点の間隔を広げてください。</translation></message>
<message><source>Too few cameras see the stage. Move it to where their views meet.</source><translation>ステージを映しているカメラが足りません。カメラの視野が重なる所へ動かしてください。</translation></message>
<message><source>The stage's middle is outside its corners. Move it onto the stage.</source><translation>ステージの中心が範囲の外にあります。ステージの上に動かしてください。</translation></message>
<message><source>{0} has no floor. To take it from the person in a take, run `hullbooth check TAKE --keep`. Or set it in the set-up wizard, or calibrate again with the board lying on the floor and --floor-frame.</source><translation>{0} には床がありません。テイクの人物から求めるには `hullbooth check TAKE --keep` を実行してください。設定ウィザードで設定するか、ボードを床に置いて --floor-frame でキャリブレーションし直すこともできます。</translation></message>
<message><source>{0} lists no camera. It needs a table for each, such as [cam_1].</source><translation>{0} にカメラがありません。[cam_1] のような表がカメラごとに必要です。</translation></message>
<message><source>{0} has two cameras named {1}. Rename one of them.</source><translation>{0} に {1} という名前のカメラが2台あります。一方の名前を変えてください。</translation></message>
<message><source>{0}: fisheye must be true or false, without quotes.</source><translation>{0}: fisheye は引用符なしの true か false にしてください。</translation></message>
<message><source>{0}: size must be a width and a height of 2 to {1} px.</source><translation>{0}: size は 2〜{1} px の幅と高さにしてください。</translation></message>
<message><source>{0}: matrix must be [[fx, 0, cx], [0, fy, cy], [0, 0, 1]] with fx and fy above 0.</source><translation>{0}: matrix は [[fx, 0, cx], [0, fy, cy], [0, 0, 1]] の形で、fx と fy は 0 より大きくしてください。</translation></message>
<message><source>{0}: rotation is not a rotation matrix. Calibrate the camera again.</source><translation>{0}: rotation が回転行列ではありません。カメラをキャリブレーションし直してください。</translation></message>
<message><source>{0} has no {1}. Add it, or calibrate the camera again.</source><translation>{0} に {1} がありません。追加するか、カメラをキャリブレーションし直してください。</translation></message>
<message><source>{0}: {1} must be {2} finite numbers. Correct that entry.</source><translation>{0}: {1} は {2} 個の有限の数にしてください。その項目を修正してください。</translation></message>
<message><source>Windows-1252</source><translation>Windows-1252</translation></message>
<message><source>Shift-JIS</source><translation>Shift-JIS</translation></message>
<message><source>Windows-1251</source><translation>Windows-1251</translation></message>
<message><source>Windows-1254</source><translation>Windows-1254</translation></message>
<message><source>Windows-1257</source><translation>Windows-1257</translation></message>
<message><source>Windows-1250</source><translation>Windows-1250</translation></message>
<message><source>Windows-1253</source><translation>Windows-1253</translation></message>
<message><source>Windows-1255</source><translation>Windows-1255</translation></message>
<message><source>Windows-1256</source><translation>Windows-1256</translation></message>
<message><source>Windows-874</source><translation>Windows-874</translation></message>
<message><source>Windows-{0}</source><translation>Windows-{0}</translation></message>
<message><source>{0} cannot be used ({1}). Check the path.</source><translation>{0} を使えません（{1}）。パスを確認してください。</translation></message>
<message><source>Hullbooth met a fault of its own ({0}). Please report it, with the take.</source><translation>Hullbooth の内部で問題が起きました（{0}）。テイクを添えて報告してください。</translation></message>
<message><source>{0} is missing or is not a file. Check the name and the folder.</source><translation>{0} が見つからないか、ファイルではありません。名前とフォルダーを確認してください。</translation></message>
<message><source>{0} is larger than {1} MB, the limit for this kind of file. Check that it is the right file.</source><translation>{0} は、この種類のファイルの上限 {1} MB を超えています。正しいファイルか確認してください。</translation></message>
<message><source>{0} cannot be read ({1}). Check the file.</source><translation>{0} を読めません（{1}）。ファイルを確認してください。</translation></message>
<message><source>{0} is not in UTF-8, and its few words do not show whether it is in {1}. Save it as UTF-8.</source><translation>{0} は UTF-8 ではなく、文字が少ないため {1} かどうか判別できません。UTF-8 で保存してください。</translation></message>
<message><source>{0} is not text in an encoding that Hullbooth knows. Save it as UTF-8.</source><translation>{0} は対応する文字コードのテキストではありません。UTF-8 で保存してください。</translation></message>
<message><source>{0} is not valid TOML: {1}. Correct that line.</source><translation>{0} は正しい TOML ではありません: {1}。その行を修正してください。</translation></message>
<message><source>{0}: format_version is {1}. It must be a whole number.</source><translation>{0}: format_version が {1} です。整数にしてください。</translation></message>
<message><source>{0} has format version {1}, and this Hullbooth reads up to {2}. Update Hullbooth.</source><translation>{0} の形式はバージョン {1} ですが、この Hullbooth は {2} までしか読めません。Hullbooth を更新してください。</translation></message>
<message><source>{0} cannot be written ({1}). Choose a folder that you may write to, on a disk with free space.</source><translation>{0} に書き込めません（{1}）。空きがあり、書き込みできるフォルダーを選んでください。</translation></message>
</context></TS>